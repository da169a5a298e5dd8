#include "driver/cfl_watch.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "driver/failure.hpp"
#include "planning/stability.hpp"
#include "planning/warnings.hpp"

namespace chronoflux {
namespace {

double largest_value(const Setup& setup, Rows state) {
  double size = 0;
  for (const Difference& variable : compare_row(setup.space(), state))
    size = std::max(size, variable.largest_magnitude());
  setup.problem.peers().max(&size, 1);
  return size;
}

}  // namespace

std::optional<std::string> watch_cfl(const Setup& setup, const Course& course, const Window& window,
                                     WindowReport& report) {
  // No compression of a gas or of water comes near this.
  constexpr double blown_up_growth = 1e3;
  constexpr int most_restarts = 6;
  const Case& run = setup.run;
  const int restarts = course.position().restarts + course.retakes();
  const double stable = stable_cfl(run.scheme);
  const bool solved = report.status == Status::completed || report.status == Status::converged;
  // An iterate that failed says nothing about the solution's waves, but the window's start does.
  const double speed = solved ? report.peak_speed
                              : std::max(report.peak_speed, setup.model->inspect(window.start).fastest_wave);
  if (!report.passage) report.tally.peak_cfl = setup.cfl(speed, course.plan().grid.step_size());
  const double cfl = report.tally.peak_cfl;
  const std::vector<double>& sizes = setup.model->problem().survey.sizes;

  if (solved && cfl_warning(0, cfl, stable) &&
      largest_value(setup, report.end_state) >
          blown_up_growth * *std::max_element(sizes.begin(), sizes.end())) {
    report.status = Status::diverged;
    report.failure =
        describe_blow_up(setup, report.end_state,
                         report.passage ? report.passage->grid.time(window.first_step + report.passage->steps)
                                        : course.time_after(window.steps));
  }
  if (run.time.steps || cfl <= run.time.cfl) return std::nullopt;
  if (report.status == Status::diverged) {
    // A blow-up has fast waves of its own. More steps are tried once, and only if they could be the cure.
    if (restarts == 0 && run.time.cfl <= stable) return "the waves outran the step";
    return std::nullopt;
  }
  if (restarts < most_restarts) return fmt::format("the CFL number reached {:.3f}, above time.cfl", cfl);
  report.status = Status::diverged;
  report.failure = fmt::format(
      "the waves keep getting faster as the step shrinks: after {} restarts the CFL number is {:.3g}",
      restarts, cfl);
  return std::nullopt;
}

}  // namespace chronoflux
