#include "driver/outcome.hpp"

#include <algorithm>

#include "windows/tally.hpp"

namespace chronoflux {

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
  result.x.reserve(domain.cells);
  for (int cell = 0; cell < domain.cells; ++cell) result.x.push_back(domain.centre(cell));
  if (!result.succeeded()) return;

  result.discretization_error = tally.scheme_errors;
  for (const Difference& change : compare_row(setup.space(), course.state(), setup.initial))
    result.drift.push_back(change.sum * domain.cell_width());
  result.drift = setup.in_case_units(std::move(result.drift));
}

}  // namespace chronoflux
