#pragma once

// Three fluxes that differ in the speed that sets their dissipation.

#include "kernels/interface/scheme.hpp"
#include "kernels/numerics/fluxes/flux.hpp"

namespace chronoflux {

struct LaxFriedrichsFlux : Flux {
  static constexpr const char* name = "lax_friedrichs";
  static constexpr bool needs_level_speed = true;

  template <class Law, class U>
  KOKKOS_FORCEINLINE_FUNCTION static U at(const Law& law, const U& left, const U& right,
                                          const FluxContext& context) {
    return damped_central_flux(law, left, right, context.level_speed);
  }
};

struct ClassicLaxFriedrichsFlux : Flux {
  static constexpr const char* name = classic_flux_name;

  template <class Law, class U>
  KOKKOS_FORCEINLINE_FUNCTION static U at(const Law& law, const U& left, const U& right,
                                          const FluxContext& context) {
    return damped_central_flux(law, left, right, context.grid_speed);
  }
};

struct RusanovFlux : Flux {
  static constexpr const char* name = "rusanov";

  template <class Law, class U>
  KOKKOS_FORCEINLINE_FUNCTION static U at(const Law& law, const U& left, const U& right,
                                          const FluxContext& /*context*/) {
    return damped_central_flux(law, left, right, face_speed(law, left, right));
  }
};

}  // namespace chronoflux
