#pragma once

// Three fluxes that differ in the speed that sets their dissipation.

#include "kernels/interface/scheme.hpp"
#include "kernels/numerics/fluxes/flux.hpp"

namespace chronoflux {

/// The paper's (17) and (18).
struct LaxFriedrichsFlux : Flux {
  static constexpr const char* name = "lax_friedrichs";
  static constexpr Dissipation dissipation = Dissipation::level_fastest;

  template <class Law, class U, class Real>
  KOKKOS_FORCEINLINE_FUNCTION static U at(const Law& law, const U& left, const U& right,
                                          const FluxContext<Real>& context) {
    return damped_central_flux(law, left, right, context.level_speed);
  }
};

/// With forward Euler, the paper's (43).
struct ClassicLaxFriedrichsFlux : Flux {
  static constexpr const char* name = classic_flux_name;
  static constexpr Dissipation dissipation = Dissipation::one_cell_per_step;

  template <class Law>
  static constexpr const char* refusal() {
    return is_planar<Law> ? "it is a scheme of one dimension, and unstable in two; use lax_friedrichs"
                          : nullptr;
  }

  template <class Law, class U, class Real>
  KOKKOS_FORCEINLINE_FUNCTION static U at(const Law& law, const U& left, const U& right,
                                          const FluxContext<Real>& context) {
    return damped_central_flux(law, left, right, context.grid_speed);
  }
};

/// Toro, section 10.5.
struct RusanovFlux : Flux {
  static constexpr const char* name = "rusanov";
  static constexpr Dissipation dissipation = Dissipation::local_fastest;

  template <class Law, class U, class Real>
  KOKKOS_FORCEINLINE_FUNCTION static U at(const Law& law, const U& left, const U& right,
                                          const FluxContext<Real>& /*context*/) {
    return damped_central_flux(law, left, right, face_speed(law, left, right));
  }
};

}  // namespace chronoflux
