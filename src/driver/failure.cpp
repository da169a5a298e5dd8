#include "driver/failure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace chronoflux {

std::string describe_blow_up(const Case& run, const std::vector<double>& state, double time) {
  const auto most = std::max_element(state.begin(), state.end(),
                                     [](double a, double b) { return std::abs(a) < std::abs(b); });
  const auto cell = static_cast<int>((most - state.begin()) % run.domain.cells);
  return fmt::format("the solution blew up: it reaches {:.2e} in cell {} (x = {:g}) at t = {:g}",
                     std::abs(*most), cell, run.domain.centre(cell), time);
}

std::string describe_failure(const Case& run, const Course& course, const WindowReport& report) {
  std::string message = report.failure;
  if (const std::optional<BadCell> bad = report.bad_cell) {
    message +=
        fmt::format("{}: cell {} (x = {:g}) is not finite or not physical at t = {:g} (step {})",
                    message.empty() ? "the solution diverged" : "", bad->cell, run.domain.centre(bad->cell),
                    course.time_after(bad->step), course.position().step + bad->step);
  }
  if (course.schedule().instability) message += "; " + *course.schedule().instability;
  return message;
}

}  // namespace chronoflux
