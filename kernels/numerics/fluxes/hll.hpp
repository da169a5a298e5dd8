#pragma once

// The symbols and equation numbers are those of Toro, Riemann Solvers and Numerical Methods for Fluid
// Dynamics, third edition, chapter 10.

#include "kernels/numerics/fluxes/flux.hpp"

namespace chronoflux {

/// Einfeldt's bounds S_L and S_R on the fan of waves at a face: the outer speeds of each side and of the Roe
/// average.
template <int D, class Real>
KOKKOS_FORCEINLINE_FUNCTION SpeedRangeOf<Real> einfeldt_speeds(const RoeFace<D, Real>& face) {
  return {smaller(face.left_speeds[0], face.average.speeds[0]),
          larger(face.right_speeds[D - 1], face.average.speeds[D - 1])};
}

struct HllFlux : Flux {
  static constexpr const char* name = "hll";
  static constexpr Dissipation dissipation = Dissipation::outer_speeds;

  template <class Law>
  static constexpr const char* refusal() {
    return has_eigensystem<Law>
               ? nullptr
               : "it needs the slowest and fastest wave speeds, and this equation has only a bound";
  }

  /// (10.21). Clipping the speeds at 0 makes its three cases one.
  template <class Law, class U, class Real>
  KOKKOS_FORCEINLINE_FUNCTION static U at(const Law& law, const U& left, const U& right,
                                          const FluxContext<Real>& /*context*/) {
    auto face = roe_face(law, left, right);
    SpeedRangeOf<Real> fan = einfeldt_speeds(face);
    if constexpr (has_speed_range<Law>) fan = law.speed_range(left, right);
    const Real S_L = smaller(fan.lowest, 0);
    const Real S_R = larger(fan.highest, 0);
    // Where nothing moves, any mean of the two fluxes will do.
    const Real right_share = -S_L / larger(S_R - S_L, narrowest_fan<Real>);
    return face.left_flux + right_share * (face.right_flux - face.left_flux - S_R * (right - left));
  }
};

}  // namespace chronoflux
