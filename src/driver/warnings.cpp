#include "driver/warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace chronoflux {

std::optional<std::string> cfl_warning(std::size_t level, double cfl, double stable) {
  if (cfl <= stable * (1 + 1e-12)) return std::nullopt;
  if (stable == 0) {
    return fmt::format(
        "level {} has a CFL number of {:.3g}, but forward Euler is unstable at any with WENO above order 1",
        level, cfl);
  }
  return fmt::format("level {} has a CFL number of {:.3g}, past the stable range, which ends at {:g}", level,
                     cfl, stable);
}

std::optional<std::string> epsilon_warning(const Setup& setup, double peak_speed) {
  // Below this ratio of a squared jump to epsilon, overshoots at the jump become visible.
  constexpr double least_contrast = 1e3;
  constexpr double usual_epsilon = 1e-6;
  constexpr double round_off = 1e-12;
  const Problem& problem = setup.model->problem();
  const Scheme& scheme = setup.run.scheme;
  if (scheme.order == 1) return std::nullopt;

  // Wave strengths have the first variable's units, and each later variable has one more factor of speed.
  double variation = 0;
  double size = 0;
  double unit = 1;
  for (std::int64_t k = 0; k < problem.components && unit > 0; ++k, unit *= peak_speed) {
    const auto value = [&](int i) {
      return setup.initial[k * problem.cells + i] + (k == 0 && !problem.bed.empty() ? problem.bed[i] : 0);
    };
    double low = value(0);
    double high = low;
    for (int i = 1; i < problem.cells; ++i) {
      low = std::min(low, value(i));
      high = std::max(high, value(i));
    }
    variation = std::max(variation, (high - low) / unit);
    size = std::max({size, -low / unit, high / unit});
  }
  if (variation <= round_off * size || variation * variation >= least_contrast * scheme.epsilon)
    return std::nullopt;
  const double better = std::pow(10, std::floor(std::log10(usual_epsilon * variation * variation)));
  return fmt::format(
      "the data vary by only {:.2g}, so with scheme.epsilon = {:g} shocks will oscillate; set scheme.epsilon "
      "to {:g}{}",
      variation, scheme.epsilon, std::max(better, smallest_epsilon),
      better < smallest_epsilon ? ", or better, choose smaller units" : "");
}

}  // namespace chronoflux
