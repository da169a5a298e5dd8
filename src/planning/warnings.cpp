#include "planning/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "planning/time_grid.hpp"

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

std::optional<std::string> epsilon_warning(const Posed& posed) {
  const Problem& problem = posed.problem;
  const Scheme& scheme = posed.run.scheme;
  const double weakest = problem.survey.weakest * problem.units.amount;
  if (scheme.order == 1 || scheme.rule_in_force() != EpsilonRule::absolute || weakest == 0 ||
      weakest >= least_sharp_jump(scheme.epsilon))
    return std::nullopt;
  return fmt::format(
      "the data vary by only {:.2g} in places, so with scheme.epsilon = {:g} shocks will oscillate; set "
      "scheme.epsilon to relative",
      weakest, scheme.epsilon);
}

std::optional<std::string> contact_warning(const Posed& posed, const TimeGrid& grid) {
  const double needed = std::ceil(steps_for_contacts(posed, grid.end - grid.first_time));
  if (static_cast<double>(grid.steps - grid.first_step) >= needed) return std::nullopt;
  return fmt::format(
      "this scheme overshoots at a moving jump with fewer than {:.0f} steps; leave the steps to time.cfl",
      needed);
}

std::optional<std::string> frames_warning(const Case& run) {
  if (run.output.times || run.output.frames <= most_frames) return std::nullopt;
  return fmt::format("output.frames is above the limit of {}, so there is one frame for each step",
                     most_frames);
}

}  // namespace chronoflux
