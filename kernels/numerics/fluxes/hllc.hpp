#pragma once

#include "kernels/numerics/fluxes/hll.hpp"

namespace chronoflux {

/// HLL with the contact wave restored, for a gas whose state is density, momentum and energy.
struct HllcFlux : Flux {
  static constexpr const char* name = "hllc";

  template <class Law>
  static constexpr const char* refusal() {
    return Law::components == 3 && has_pressure<Law> && has_eigensystem<Law>
               ? nullptr
               : "it restores the contact wave of the Euler equations, and this equation has none; use hll";
  }

  template <class Law, class U>
  KOKKOS_FORCEINLINE_FUNCTION static U at(const Law& law, const U& left, const U& right,
                                          const FluxContext& /*context*/) {
    auto face = roe_face(law, left, right);
    const SpeedRange fan = einfeldt_speeds(face);
    // What crosses each outer wave, in the wave's own frame.
    const U from_left = fan.lowest * left - face.left_flux;
    const U from_right = fan.highest * right - face.right_flux;
    const double inverse_mass = 1 / (from_right[0] - from_left[0]);
    const double contact = (from_right[1] - from_left[1]) * inverse_mass;
    const double pressure = (from_left[0] * from_right[1] - from_right[0] * from_left[1]) * inverse_mass;

    const bool use_left = contact >= 0;
    const double outer = use_left ? fan.lowest : fan.highest;
    const bool supersonic = (use_left ? fan.lowest : -fan.highest) >= 0;
    const double inverse_gap = 1 / (outer - contact);
    const U push{{0, pressure, pressure * contact}};
    U flux;
    CHRONOFLUX_UNROLL
    for (int k = 0; k < 3; ++k) {
      const double star =
          (contact * (use_left ? from_left[k] : from_right[k]) + outer * push[k]) * inverse_gap;
      const double upwind = use_left ? face.left_flux[k] : face.right_flux[k];
      flux[k] = supersonic ? upwind : star;
    }
    return flux;
  }
};

}  // namespace chronoflux
