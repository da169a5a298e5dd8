#include <fmt/format.h>

#include <csignal>

#include "cli/common_options.hpp"
#include "cli/ensemble_display.hpp"
#include "cli/run_display.hpp"
#include "cli/signals.hpp"
#include "io/ensemble_in_folder.hpp"
#include "io/run_in_folder.hpp"

namespace chronoflux::cli {

namespace {

template <class Stored>
int report_failure(Console& console, const Case& run, const Stored& result) {
  if (result.status == Status::interrupted) {
    console.error(fmt::format("interrupted by {}; add --resume to go on from the checkpoint in {}",
                              result.signal == SIGINT ? "SIGINT" : "SIGTERM", result.folder.string()));
    return exit_interrupted + result.signal;
  }
  console.error(fmt::format("{}: {}", run.source, result.message));
  return exit_no_solution;
}

int run_members(const Case& run, const FolderOptions& where, const Communicator& world, Console& console) {
  EnsembleDisplay display(console, run);
  const StoredEnsemble result =
      run_ensemble_in_folder(run, where, {world.handle(), {&display}, stop_signal, {}});
  display.show_result(result);
  if (result.status != Status::interrupted) console.line("Results: " + result.folder.string());
  return result.status == Status::completed ? exit_success : report_failure(console, run, result);
}

int run_case(const Arguments& arguments, const Communicator& world, Console& console) {
  console.set_quiet(arguments.has("--quiet"));
  const Case run = load_case(arguments, world);
  const FolderOptions where = folder_options(arguments, arguments.value(case_argument));
  if (run.ensemble) return run_members(run, where, world, console);
  RunDisplay display(console, run);
  SolveOptions options;
  options.communicator = world.handle();
  options.observers = {&display};
  options.stop_requested = stop_signal;
  options.returns_final_state = false;

  const StoredResult result = run_in_folder(run, where, options);
  display.show_result(result);
  if (result.succeeded()) {
    console.line("Results: " + result.folder.string());
    return exit_success;
  }
  console.line("Summary: " + result.summary_file.string());
  return report_failure(console, run, result);
}

}  // namespace

Command run_command() {
  return {
      "run", "Solve a case and store its results",
      case_options({
          {Option::value, "--output", "-o", "DIR", "The results folder; by default a new one under out/"},
          {Option::flag, "--overwrite", "", "", "Replace earlier results, once the new ones are complete"},
          {Option::flag, "--resume", "", "", "Go on from the checkpoint; a later time.end extends the run"},
          {Option::flag, "--quiet", "-q", "", "Print only warnings and errors"},
      }),
      run_case};
}

}  // namespace chronoflux::cli
