#pragma once

#include "kernels/laws/traits.hpp"

namespace chronoflux {

/// The least width, in speed, that is divided by. It changes no speed by more than itself.
inline constexpr double narrowest_fan = 1e-50;

/// What a numerical flux may use beside the two states at its face.
struct FluxContext {
  double grid_speed;   ///< Δx / Δt.
  double level_speed;  ///< The largest speed at any face of the time level, if `needs_level_speed`.
};

/// The defaults of a numerical flux. A flux adds its `name`, and `at(law, left, right, context)`.
struct Flux {
  static constexpr bool needs_level_speed = false;

  /// Why the law cannot use this flux; null if it can.
  template <class Law>
  static constexpr const char* refusal() {
    return nullptr;
  }
};

/// The central flux, with the dissipation of a wave of the given speed.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION StateOf<Law> damped_central_flux(const Law& law, const StateOf<Law>& left,
                                                             const StateOf<Law>& right, double speed) {
  return 0.5 * (law.flux(left) + law.flux(right) - speed * (right - left));
}

}  // namespace chronoflux
