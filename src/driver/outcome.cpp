#include "driver/outcome.hpp"

#include <algorithm>
#include <cmath>

#include "windows/tally.hpp"

namespace chronoflux {
namespace {

/// A cylinder's are for a unit of its length.
std::vector<double> change_of_totals(const Setup& setup, Rows state) {
  const DomainSettings& domain = setup.run.domain;
  std::vector<double> changes;
  if (domain.is_plane()) {
    changes = setup.change_of_sums(state);
    for (double& change : changes) change *= domain.cell_width() * domain.along(1).cell_width();
    return changes;
  }
  if (domain.geometry == Geometry::planar) {
    for (const Difference& change : compare_row(setup.space(), state, setup.initial))
      changes.push_back(change.sum * domain.cell_width());
    return setup.in_case_units(changes);
  }
  const double width = domain.cell_width();
  const double full_angle = 2 * std::acos(-1.0) * static_cast<int>(domain.geometry);
  for (int k = 0; k < state.extents.variables; ++k) {
    const std::vector<double> before = download(setup.space(), setup.initial.variable(k));
    const std::vector<double> after = download(setup.space(), state.variable(k));
    double sum = 0;
    for (int i = 0; i < domain.cells; ++i) {
      const double inner = domain.left + i * width;
      sum += (after[i] - before[i]) * shell_between(domain.geometry, inner, inner + width).mean_area;
    }
    changes.push_back(full_angle * width * sum);
  }
  return setup.in_case_units(changes);
}

}  // namespace

void summarise(const Setup& setup, const Course& course, std::int64_t failed_steps, Result& result) {
  const Tally& tally = course.position().tally;
  const DomainSettings& domain = setup.run.domain;
  result.plan = course.plan();
  if (result.succeeded())
    result.status =
        course.schedule().strategy && tally.fallback_windows == 0 ? Status::converged : Status::completed;
  result.peak_cfl = tally.peak_cfl;
  for (int k = 0; k < static_cast<int>(tally.iterates.size()); ++k)
    result.history.push_back(iterate_of(tally, k, setup.initial_norm));
  result.iterations = std::max(0, static_cast<int>(tally.iterates.size()) - 1);
  result.windows = tally.windows;
  result.chunks =
      tally.windows > 0 ? std::llround(tally.residual_points / static_cast<double>(tally.windows)) : 0;
  if (result.plan.is_adaptive && !course.schedule().strategy) {
    result.plan.levels[0].steps = course.position().step;
    result.plan.levels[0].cfl = tally.peak_cfl;
  }
  result.fallback_windows = tally.fallback_windows;
  result.restarts = course.position().restarts;
  if (tally.critical_path > 0) {
    const auto steps = static_cast<double>(course.position().step + failed_steps);
    // Sequential stepping needs the same pilot, unless the steps are given.
    const StepCount& pilot = course.pilot();
    const StepCount shared = setup.run.time.steps ? StepCount{} : pilot;
    result.work_ratio = (tally.work + pilot.work) / (steps + shared.work);
    result.critical_path_speedup =
        (steps + shared.parallel_depth) / (tally.critical_path + pilot.parallel_depth);
  }
  result.x = domain.centres();
  if (domain.is_plane()) result.y = domain.along(1).centres();
  if (!result.succeeded()) return;

  result.discretization_error = tally.scheme_errors;
  result.drift = change_of_totals(setup, course.state());
}

}  // namespace chronoflux
