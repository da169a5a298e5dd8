#include "cli/plan_report.hpp"

#include <fmt/format.h>

#include <cmath>

#include "case/names.hpp"

namespace chronoflux::cli {

void show_plan(Console& console, const Case& run, const Plan& plan) {
  const TimeGrid& grid = plan.grid;
  const std::string steps = plan.is_adaptive ? "adaptive steps, the first of"
                                             : (grid.first_step > 0 ? "extended by " : "") +
                                                   counted(grid.steps - grid.first_step, "step") + " of";
  console.line(fmt::format(
      "Case: {} ({}, {}, {} {:.4g}{} to t = {:.6g})", run.source, run.equation.name,
      run.domain.is_plane() ? run.domain.cells_text() + " cells" : counted(run.domain.cells, "cell"), steps,
      grid.step_size(), plan.is_adaptive ? "," : "", grid.end));
  if (plan.method == Method::mgrit) {
    console.line(fmt::format(
        "Method: MGRIT ({}-cycles, {}-relaxation, {} initial guess, tolerance {})",
        spelling(run.solver.cycle), spelling(run.solver.relaxation), spelling(plan.initial_guess),
        run.solver.stops_at_scheme_error() ? "discretization" : fmt::format("{:g}", run.solver.tolerance)));
  } else {
    console.line("Method: sequential stepping");
  }
  if (!plan.reason.empty()) console.line("Why: " + plan.reason);
  if (plan.space_ranks > 1)
    console.line(fmt::format("Space: {} ranks share each time level", plan.space_ranks));
  if (plan.is_adaptive) {
    console.line(plan.method == Method::mgrit
                     ? "Windows: each has its own step size; the table is for the first"
                     : "The counts below hold if the step keeps that size");
  } else if (plan.method == Method::mgrit && plan.window > 0) {
    const std::int64_t windows = (grid.steps - grid.first_step - 1) / plan.window + 1;
    console.line(fmt::format("Windows: {} of {}{}", windows, windows > 1 ? "up to " : "",
                             counted(plan.window, "step")));
  }

  constexpr const char* row = "{:>7} {:>10} {:>9} {:>9}  {}";
  console.line(fmt::format(row, "level", "steps", "cells", "CFL", "scheme"));
  for (std::size_t index = 0; index < plan.levels.size(); ++index) {
    const LevelSummary& level = plan.levels[index];
    const std::string cfl =
        level.cfl < 100 ? fmt::format("{:.3g}", level.cfl) : fmt::format("{:.6g}", std::round(level.cfl));
    const std::string cells = level.cells_along_y > 0 ? fmt::format("{}x{}", level.cells, level.cells_along_y)
                                                      : std::to_string(level.cells);
    console.line(fmt::format(row, index, level.steps, cells, cfl, level.description));
  }
}

std::string counted(std::int64_t count, const std::string& noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string duration_text(double seconds) {
  if (seconds < 1) return fmt::format("{:.3f} s", seconds);
  if (seconds < 100) return fmt::format("{:.1f} s", seconds);
  if (seconds < 6000) return fmt::format("{:.1f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

std::string cost_text(double work_ratio, double critical_path_speedup) {
  return fmt::format("work ratio {:.2f}, critical-path speed-up {:.2f} (counts of steps, not timings)",
                     work_ratio, critical_path_speedup);
}

}  // namespace chronoflux::cli
