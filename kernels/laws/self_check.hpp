#pragma once

#include <cmath>
#include <string>

#include "kernels/laws/along_normal.hpp"

namespace chronoflux {

template <class Law>
std::string check_along_line(const Law& law, const StateOf<Law>& state) {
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

/// Compares a law's eigensystem and speed bound with its flux at one state, by finite differences.
/// Returns the first thing that disagrees, or an empty string.
template <class Law>
std::string check_law(const Law& law, const StateOf<Law>& state) {
  std::string found;
  if constexpr (has_normal_flux<Law>) found = check_law(AlongNormal<Law>(law), state);
  if constexpr (is_planar<Law>) {
    for (int axis = 0; axis < 2 && found.empty(); ++axis) {
      found = check_along_line(law_along(law, {axis}), turned<Law>(state, axis));
      if (!found.empty()) found += axis == 0 ? ", along x" : ", along y";
    }
  } else if constexpr (has_flux<Law>) {
    if (found.empty()) found = check_along_line(law, state);
  }
  return found;
}

}  // namespace chronoflux
