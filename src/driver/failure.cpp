#include "driver/failure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "planning/plane_lines.hpp"

namespace chronoflux {
namespace {

std::string cell_text(const DomainSettings& domain, int cell) {
  const std::string index = domain.is_plane()
                                ? fmt::format("[{}, {}]", cell % domain.cells, cell / domain.cells)
                                : std::to_string(cell);
  return fmt::format("cell {} ({})", index, domain.centre_text(cell));
}

}  // namespace

std::string describe_blow_up(const Setup& setup, Rows state, double time) {
  const std::vector<double> values = setup.to_host(state);
  std::vector<double> sizes(state.extents.cells);
  for (std::size_t at = 0; at < values.size(); ++at)
    sizes[at % sizes.size()] = std::max(sizes[at % sizes.size()], std::abs(values[at]));
  const int cell = extreme_cell(setup.problem, sizes, 0, 1);
  return fmt::format("the solution blew up: it reaches {:.2e} in {} at t = {:g}",
                     gather_cell(setup.problem, sizes, cell)[0], cell_text(setup.run.domain, cell), time);
}

std::string describe_failure(const Case& run, const Course& course, const WindowReport& report) {
  std::string message = report.failure;
  if (const std::optional<BadCell> bad = report.bad_cell) {
    message += fmt::format("{}: {} is not finite or not physical at t = {:g} (step {})",
                           message.empty() ? "the solution diverged" : "", cell_text(run.domain, bad->cell),
                           course.time_after(bad->step), course.position().step + bad->step);
  }
  if (course.schedule().instability) message += "; " + *course.schedule().instability;
  return message;
}

}  // namespace chronoflux
