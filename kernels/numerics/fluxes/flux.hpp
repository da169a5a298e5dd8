#pragma once

#include "kernels/laws/traits.hpp"

namespace chronoflux {

/// The least width, in speed, that is divided by. It changes no speed by more than itself.
template <class Real>
inline constexpr Real narrowest_fan = by_precision<Real>(1e-50, 1e-10);

/// What a numerical flux may use beside the two states at its face.
template <class Real>
struct FluxContext {
  Real grid_speed;   ///< Δx / Δt.
  Real level_speed;  ///< The largest speed at any face of the time level, under `Dissipation::level_fastest`.
};

/// The default of a numerical flux. A flux adds its `name`, its `dissipation`, and `at(law, left, right,
/// context)`.
struct Flux {
  /// Why the law cannot use this flux; null if it can.
  template <class Law>
  static constexpr const char* refusal() {
    return nullptr;
  }
};

/// The central flux with the dissipation of a wave of speed α: the paper's (17), with its sign corrected.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION StateOf<Law> damped_central_flux(const Law& law, const StateOf<Law>& left,
                                                             const StateOf<Law>& right, RealOf<Law> alpha) {
  return 0.5 * (law.flux(left) + law.flux(right) - alpha * (right - left));
}

}  // namespace chronoflux
