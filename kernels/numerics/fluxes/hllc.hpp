#pragma once

#include "kernels/numerics/fluxes/hll.hpp"

namespace chronoflux {

/// HLL with the contact wave restored, for a gas whose state is density, momentum and energy. Toro,
/// section 10.4.
struct HllcFlux : Flux {
  static constexpr const char* name = "hllc";
  static constexpr Dissipation dissipation = Dissipation::own_speed;

  template <class Law>
  static constexpr const char* refusal() {
    return Law::components == (is_planar<Law> ? 4 : 3) && is_planar<Law> == turns<Law> && has_pressure<Law> &&
                   has_eigensystem<Law>
               ? nullptr
               : "it restores the contact wave of the Euler equations, and this equation has none; use hll";
  }

  template <class Law, class U, class Real>
  KOKKOS_FORCEINLINE_FUNCTION static U at(const Law& law, const U& left, const U& right,
                                          const FluxContext<Real>& /*context*/) {
    auto face = roe_face(law, left, right);
    const SpeedRangeOf<Real> fan = einfeldt_speeds(face);
    const Real S_L = fan.lowest;
    const Real S_R = fan.highest;
    // S_K U_K - F_K: what crosses each outer wave, in the wave's own frame.
    const U across_L = S_L * left - face.left_flux;
    const U across_R = S_R * right - face.right_flux;
    const Real inverse_mass = 1 / (across_R[0] - across_L[0]);
    const Real S_star = (across_R[1] - across_L[1]) * inverse_mass;  // (10.37)
    const Real p_star = (across_L[0] * across_R[1] - across_R[0] * across_L[1]) * inverse_mass;

    // (10.41): F*_K = (S* (S_K U_K - F_K) + S_K p* D*) / (S_K - S*), on the upwind side K of the contact.
    const bool use_left = S_star >= 0;
    const Real S_K = use_left ? S_L : S_R;
    const bool supersonic = (use_left ? S_L : -S_R) >= 0;
    const Real inverse_gap = 1 / (S_K - S_star);
    U p_D_star{{0, p_star}};
    p_D_star[Law::components - 1] = p_star * S_star;
    U flux;
    CHRONOFLUX_UNROLL
    for (int k = 0; k < Law::components; ++k) {
      const Real star = (S_star * (use_left ? across_L[k] : across_R[k]) + S_K * p_D_star[k]) * inverse_gap;
      const Real upwind = use_left ? face.left_flux[k] : face.right_flux[k];
      flux[k] = supersonic ? upwind : star;
    }
    return flux;
  }
};

}  // namespace chronoflux
