#include <fmt/format.h>

#include "cli/common_options.hpp"
#include "cli/signals.hpp"
#include "study/run_study.hpp"

namespace chronoflux::cli {

namespace {

constexpr const char* study_argument = "STUDY.json";

class StudyDisplay : public StudyObserver, public Observer {
 public:
  StudyDisplay(Console& console, const Study& study) : console_(console), study_(study) {}

  void on_check(std::size_t run) override { console_.progress("Checking run " + counter(run)); }

  void on_start(std::size_t kept_runs) override {
    console_.line(fmt::format("{}: {} run{}{}",
                              study_.title.empty() ? study_.source : printable(study_.title),
                              study_.run_count(), study_.run_count() == 1 ? "" : "s",
                              kept_runs > 0 ? fmt::format(", {} finished earlier", kept_runs) : ""));
  }

  void on_run(std::size_t run) override { run_ = run; }

  void on_iterate(std::int64_t /*window*/, const Iterate& iterate) override {
    console_.progress(fmt::format("Run {}: iteration {}, residual {:.2e}", counter(run_), iterate.iteration,
                                  iterate.residual));
  }

  void on_snapshot(const Snapshot& snapshot, bool /*last*/) override {
    console_.progress(
        fmt::format("Run {}: step {} of {}", counter(run_), snapshot.step, snapshot.grid.steps));
  }

  void on_result(std::size_t run, const Result& result) override {
    const std::string progress =
        result.history.empty()
            ? fmt::format("{} steps", result.plan.grid.steps)
            : fmt::format("iteration {}, residual {:.1e}", result.iterations, result.history.back().residual);
    console_.line(fmt::format("{}  {:<14}  {:<30}  {}", counter(run), status_name(result.status), progress,
                              study_.describe(run)));
  }

 private:
  std::string counter(std::size_t run) const {
    const std::string total = std::to_string(study_.run_count());
    return fmt::format("{:>{}}/{}", run + 1, total.size(), total);
  }

  Console& console_;
  const Study& study_;
  std::size_t run_ = 0;
};

int run_study_file(const Arguments& arguments, const Communicator& world, Console& console) {
  console.set_quiet(arguments.has("--quiet"));
  const std::filesystem::path file = arguments.value(study_argument);
  const Study study = load_study(file, world.handle());
  StudyDisplay display(console, study);
  SolveOptions options;
  options.communicator = world.handle();
  options.observers = {&display};
  options.stop_requested = stop_signal;

  const StudyResult result = run_study(study, folder_options(arguments, file), options, &display);
  Names tally;
  for (const auto& [status, count] : result.statuses) tally.push_back(fmt::format("{} {}", count, status));
  if (!tally.empty()) console.line("Finished: " + listed(tally, "and"));
  if (result.signal != 0) {
    console.error(tally.empty()
                      ? "interrupted before the first run finished"
                      : "interrupted; add --resume to go on from the runs in " + result.folder.string());
    return exit_interrupted + result.signal;
  }
  console.line("Results: " + result.folder.string());
  return exit_success;
}

}  // namespace

Command study_command() {
  return {"study",
          "Solve a sweep over cases, and tabulate how each converged",
          {{Option::positional, study_argument, "", "", "The study file"},
           {Option::value, "--output", "-o", "DIR", "The results folder; by default a new one under out/"},
           {Option::flag, "--overwrite", "", "", "Replace earlier results"},
           {Option::flag, "--resume", "", "", "Keep the runs that are finished, and solve the rest"},
           {Option::flag, "--quiet", "-q", "", "Print only errors"}},
          run_study_file};
}

}  // namespace chronoflux::cli
