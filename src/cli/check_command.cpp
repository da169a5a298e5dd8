#include <fmt/format.h>

#include "cli/common_options.hpp"
#include "cli/ensemble_display.hpp"
#include "cli/plan_report.hpp"
#include "cli/signals.hpp"
#include "driver/solve.hpp"

namespace chronoflux::cli {

namespace {

void show_needs(Console& console, const Communicator& world, std::int64_t memory_bytes, double frame_bytes,
                std::int64_t frames) {
  console.line(fmt::format("Memory: {} at the peak{}", bytes_text(static_cast<double>(memory_bytes)),
                           world.size() > 1 ? fmt::format(", on each of {} ranks", world.size()) : ""));
  console.line(fmt::format("Disk: {} for {}", bytes_text(frame_bytes * static_cast<double>(frames)),
                           counted(frames, "frame")));
}

void check_ensemble(const Case& run, const Communicator& world, Console& console) {
  const EnsemblePlan plan = plan_ensemble(run, world.handle());
  show_plan(console, run, plan);
  const double values = static_cast<double>(plan.variables.size()) * run.domain.cells;
  show_needs(console, world, plan.memory_bytes, values * bytes_of(run.output.precision),
             plan.members * static_cast<std::int64_t>(plan.times.size()));
}

void check_run(const Case& run, const Communicator& world, Console& console) {
  const Plan plan = plan_run(run, world.handle());
  show_plan(console, run, plan);
  for (const std::string& warning : plan.warnings) console.warning(warning);

  const double cells = run.domain.all_cells();
  show_needs(console, world, plan.memory_bytes,
             cells * static_cast<double>(plan.variables.size() * sizeof(double)), plan.frames);
  console.line(fmt::format("Predicted cost: {:.2e} cell-steps",
                           cells * static_cast<double>(plan.grid.steps) * plan.predicted_work_ratio));
  console.line("  " + cost_text(plan.predicted_work_ratio, plan.predicted_critical_path_speedup));
}

int check_case(const Arguments& arguments, const Communicator& world, Console& console) {
  exit_on_first_signal();
  const Case run = load_case(arguments, world);
  (run.ensemble ? check_ensemble : check_run)(run, world, console);
  console.line("The case is valid.");
  console.require_delivered();
  return exit_success;
}

}  // namespace

Command check_command() {
  return {"check", "Validate a case; show its levels, CFL numbers, memory and predicted cost", case_options(),
          check_case};
}

}  // namespace chronoflux::cli
