#pragma once

#include "kernels/interface/scheme.hpp"
#include "kernels/numerics/fluxes/flux.hpp"

namespace chronoflux {

/// Each wave's |λ|, raised by Harten and Hyman's fix where the wave is a transonic fan: the paper's (27).
template <int D, class Real>
KOKKOS_FORCEINLINE_FUNCTION State<D, Real> entropy_fixed_speeds(const RoeFace<D, Real>& face) {
  // The fix is |λ| + (δ - |λ|)² / 2δ, and all waves share one division while their product is in range.
  constexpr bool can_share = D <= (is_single<Real> ? 3 : 5);
  State<D, Real> speeds;
  State<D, Real> width;
  State<D, Real> excess;
  Real product = 1;
  CHRONOFLUX_UNROLL
  for (int k = 0; k < D; ++k) {
    const Real mean = face.average.speeds[k];
    const Real delta = larger(larger(0, mean - face.left_speeds[k]), face.right_speeds[k] - mean);
    speeds[k] = math::fabs(mean);
    excess[k] = larger(0, delta - speeds[k]);
    width[k] = larger(narrowest_fan<Real>, delta);
    product *= width[k];
  }
  const Real shared = Real(0.5) / product;
  CHRONOFLUX_UNROLL
  for (int k = 0; k < D; ++k) {
    Real half_inverse = can_share ? shared : Real(0.5) / width[k];
    CHRONOFLUX_UNROLL
    for (int other = 0; other < D; ++other) {
      if (can_share && other != k) half_inverse *= width[other];
    }
    speeds[k] += square(excess[k]) * half_inverse;
  }
  return speeds;
}

/// The paper's (26).
struct RoeFlux : Flux {
  static constexpr const char* name = "roe";
  static constexpr Dissipation dissipation = Dissipation::own_speed;

  template <class Law>
  static constexpr const char* refusal() {
    return has_eigensystem<Law> ? nullptr : "it needs eigenvectors, and this equation has none";
  }

  template <class Law, class U, class Real>
  KOKKOS_FORCEINLINE_FUNCTION static U at(const Law& law, const U& left, const U& right,
                                          const FluxContext<Real>& /*context*/) {
    if constexpr (has_roe_flux<Law>) {
      return law.roe_flux(left, right);
    } else {
      auto face = roe_face(law, left, right);
      const U speeds = entropy_fixed_speeds(face);
      const U jump = right - left;
      U twice = face.left_flux + face.right_flux;
      CHRONOFLUX_UNROLL
      for (int k = 0; k < Law::components; ++k) {
        twice = twice - (speeds[k] * dot(face.average.left[k], jump)) * face.average.right[k];
      }
      return 0.5 * twice;
    }
  }
};

/// Roe's flux leaves a shear wave at rest undamped, and so lets a strong shock along the grid break up: the
/// carbuncle. Here that wave has the fix of a fan as wide as the speed of sound. It is the law that does
/// this, in the pass of `RoeFlux`. A flow without shear has Roe's own flux.
struct DampedRoeFlux : RoeFlux {
  static constexpr const char* name = damped_roe_name;

  template <class Law>
  static constexpr const char* refusal() {
    return turns<Law> ? nullptr : "it damps the shear waves of water or gas in two dimensions; use roe";
  }
};

/// |v| with the fix of a fan as wide as c.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real damped_shear_speed(Real speed, Real c, Real inverse_c) {
  return speed + square(larger(0, c - speed)) * half_of(inverse_c);
}

}  // namespace chronoflux
