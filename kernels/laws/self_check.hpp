#pragma once

#include <cmath>
#include <string>

#include "kernels/laws/traits.hpp"

namespace chronoflux {

/// Compares a law's eigensystem and speed bound with its flux at one state, by finite differences.
/// Returns the first thing that disagrees, or an empty string.
template <class Law>
std::string check_law(const Law& law, const StateOf<Law>& state) {
  constexpr int D = Law::components;
  constexpr double tolerance = 1e-6;
  const auto norm = [](const State<D>& a) { return std::sqrt(dot(a, a)); };
  const double size = norm(state) > 0 ? norm(state) : 1;
  // The flux Jacobian times `direction`, to fourth order.
  const auto derivative = [&](const State<D>& direction) {
    const double step = 1e-4 * size / norm(direction);
    const auto across = [&](double h) {
      return law.flux(state + h * direction) - law.flux(state - h * direction);
    };
    return (1 / (12 * step)) * (8.0 * across(step) - across(2 * step));
  };
  const double bound = law.max_speed(state);
  if (!is_finite(law.flux(state)) || !std::isfinite(bound)) return "the flux or max_speed is not finite";
  const double noise = tolerance * (bound + norm(law.flux(state)) / size) + 1e-12;

  if constexpr (has_eigensystem<Law>) {
    const Eigensystem<D> waves = law.eigensystem(state);
    for (int k = 0; k < D; ++k) {
      const std::string wave = "wave " + std::to_string(k);
      const State<D>& right = waves.right[k];
      if (!(norm(derivative(right) - waves.speeds[k] * right) <= noise * norm(right))) {
        return "the speed and right eigenvector of " + wave + " do not belong to the flux's Jacobian";
      }
      for (int j = 0; j < D; ++j) {
        if (!(std::abs(dot(waves.left[j], right) - (j == k ? 1 : 0)) <= tolerance)) {
          return "the left eigenvectors are not the inverse of the right ones, at " + wave;
        }
      }
      if (k > 0 && waves.speeds[k] < waves.speeds[k - 1]) return "the speeds do not ascend, at " + wave;
      if (!(std::abs(waves.speeds[k]) <= bound + noise)) return "max_speed is below the speed of " + wave;
    }
  } else if constexpr (D == 1) {
    if (!(norm(derivative({{1}})) <= bound + noise)) return "max_speed is below the slope of the flux";
  }
  return {};
}

}  // namespace chronoflux
