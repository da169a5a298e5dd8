#pragma once

#include "kernels/numerics/fluxes/flux.hpp"

namespace chronoflux {

/// Einfeldt's bounds on the fan of waves at a face.
template <int D>
KOKKOS_FORCEINLINE_FUNCTION SpeedRange einfeldt_speeds(const RoeFace<D>& face) {
  return {smaller(face.left_speeds[0], face.average.speeds[0]),
          larger(face.right_speeds[D - 1], face.average.speeds[D - 1])};
}

struct HllFlux : Flux {
  static constexpr const char* name = "hll";

  template <class Law>
  static constexpr const char* refusal() {
    return has_eigensystem<Law>
               ? nullptr
               : "it needs the slowest and fastest wave speeds, and this equation has only a bound";
  }

  template <class Law, class U>
  KOKKOS_FORCEINLINE_FUNCTION static U at(const Law& law, const U& left, const U& right,
                                          const FluxContext& /*context*/) {
    auto face = roe_face(law, left, right);
    SpeedRange fan = einfeldt_speeds(face);
    if constexpr (has_speed_range<Law>) fan = law.speed_range(left, right);
    const double lowest = smaller(fan.lowest, 0);
    const double highest = larger(fan.highest, 0);
    // Where nothing moves, any mean of the two fluxes will do.
    const double right_share = -lowest / larger(highest - lowest, narrowest_fan);
    return face.left_flux + right_share * (face.right_flux - face.left_flux - highest * (right - left));
  }
};

}  // namespace chronoflux
