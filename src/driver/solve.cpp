#include "driver/solve.hpp"

#include <fmt/format.h>

#include "driver/cfl_watch.hpp"
#include "driver/failure.hpp"
#include "driver/outcome.hpp"
#include "driver/reporter.hpp"
#include "planning/space_ranks.hpp"
#include "planning/stability.hpp"
#include "planning/warnings.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

/// Takes a course to its end, a window at a time. All of it is collective.
class WindowLoop {
 public:
  WindowLoop(const Setup& setup, Course& course, const SolveOptions& options, const Communicator& ranks,
             Timers& timers)
      : setup_(setup),
        course_(course),
        options_(options),
        ranks_(ranks),
        timers_(timers),
        reporter_(options.observers, setup, ranks, timers) {}

  Result run() {
    while (const std::optional<std::string> reason = attempt()) begin_again(*reason);
    summarise(setup_, course_, failed_steps_, result_);
    if (result_.succeeded()) warn_of_unforeseen_cfl();
    reporter_.raise_failure();
    return std::move(result_);
  }

 private:
  int stop_signal() {
    reporter_.raise_failure();
    int signal = 0;
    ranks_.together([&] { signal = options_.stop_requested ? options_.stop_requested() : 0; });
    return static_cast<int>(ranks_.max(signal));
  }

  /// Returns why the run must begin again with more steps, if it must.
  std::optional<std::string> attempt() {
    reporter_.announce(course_);
    reporter_.snapshot(course_, course_.is_finished());
    WindowHooks hooks;
    if (reporter_.has_observers())
      hooks.frame = [&](double time, const LevelReader& band) { reporter_.frame(time, band); };
    hooks.iterate = [&](const Iterate& iterate) {
      reporter_.iterate(course_.position().tally.windows, iterate);
    };
    hooks.stop_signal = [&] { return stop_signal(); };
    const RunContext context{setup_, course_.schedule(), ranks_, hooks, timers_};
    std::unique_ptr<WindowSolver> solver;
    const auto make_solver = [&] {
      return course_.schedule().strategy ? make_mgrit_solver(context) : make_sequential_solver(context);
    };

    while (!course_.is_finished() && result_.succeeded()) {
      if (!solver) solver = make_solver();
      const Window window = course_.next_window();
      WindowReport report;
      report.signal = stop_signal();
      if (report.signal == 0) report = solver->solve(window);
      reporter_.raise_failure();
      result_.error_map = solver->error_map();
      if (report.signal != 0) {
        interrupt(report.signal);
        break;
      }
      std::optional<std::string> reason = watch_cfl(setup_, course_, window, report);
      if (reason && !course_.plans_each_window()) {
        abandoned_ = report.tally;
        return reason;
      }
      if (!reason) conclude(window, report);
      if (!course_.plans_each_window() || course_.is_finished() || !result_.succeeded()) continue;
      solver.reset();
      const Phase phase(timers_, "setup");
      if (reason) {
        reporter_.notice(fmt::format("{}; taking the window from t = {:g} again with shorter steps", *reason,
                                     course_.time_after(0)));
        course_.retake_window(report.tally, report.tally.peak_cfl);
      } else {
        course_.plan_next_window();
      }
    }
    return std::nullopt;
  }

  void conclude(const Window& window, const WindowReport& report) {
    course_.add_tally(report.tally);
    if (report.status == Status::diverged || report.status == Status::max_iterations) {
      if (report.passage) course_.pass(*report.passage, report.end_state);
      failed_steps_ = report.passage ? 0 : window.steps;
      result_.status = report.status;
      result_.message = describe_failure(setup_.run, course_, report);
      return;
    }
    if (report.fallback_step) {
      result_.message = fmt::format("{}; finished by sequential stepping from t = {:g}", report.failure,
                                    course_.time_after(*report.fallback_step));
      reporter_.notice(result_.message);
    }
    const Passage planned{course_.plan().grid, window.steps, static_cast<std::int64_t>(window.frames.size())};
    course_.pass(report.passage.value_or(planned), report.end_state);
    reporter_.snapshot(course_, course_.is_finished());
  }

  void begin_again(const std::string& reason) {
    const Phase phase(timers_, "setup");
    const std::int64_t old_steps = course_.plan().grid.steps;
    course_.begin_again(abandoned_,
                        [&] { return options_.stop_requested && options_.stop_requested() != 0; });
    reporter_.notice(fmt::format("{}; beginning again with {} steps in place of {}", reason,
                                 course_.plan().grid.steps, old_steps));
    result_.message.clear();
  }

  void interrupt(int signal) {
    result_.status = Status::interrupted;
    result_.signal = signal;
    result_.message = fmt::format("interrupted; the run had reached t = {:g}", course_.time_after(0));
    reporter_.snapshot(course_, true);
  }

  void warn_of_unforeseen_cfl() {
    const double stable = stable_cfl(setup_.run.scheme);
    const auto warning = cfl_warning(0, result_.peak_cfl, stable);
    if (!warning || cfl_warning(0, result_.plan.levels[0].cfl, stable)) return;
    result_.plan.warnings.push_back(*warning);
    reporter_.notice(*warning);
  }

  const Setup& setup_;
  Course& course_;
  const SolveOptions& options_;
  const Communicator& ranks_;
  Timers& timers_;
  Reporter reporter_;
  std::int64_t failed_steps_ = 0;
  Tally abandoned_;  ///< Of the window that made the run begin again.
  Result result_;
};

Space start_space(const std::optional<Space>& given, const Communicator& ranks) {
  ranks.start_kernels();
  return given ? *given : Space();
}

std::vector<double> whole_state(const Setup& setup, Rows state, const Communicator& in_space) {
  std::vector<double> values;
  read_bands(in_space, setup.problem.grid(), DeviceReader(setup, state),
             [&](const LevelReader& level) { values = level.whole(); });
  in_space.broadcast(values);
  return values;
}

/// What planning and solving share: the ranks, a turn in the space, the set-up and the course.
struct Start {
  Start(const Case& run, const SolveOptions& options, const DeviceStates& states)
      : ranks(options.communicator, choose_space_ranks(run, size_of(options.communicator),
                                                       states.initial.exists() || states.final.exists())),
        timers{start_space(states.space, ranks), {}},
        turn(timers.space.take_turn()) {
    require_single_run(run);
    const Phase phase(timers, "setup");
    ranks.together([&] { setup.emplace(run, ranks, timers.space, states.initial); });
    course.emplace(*setup, options.resume, options.resume_state.get(), ranks);
    if (!setup->keeps_initial()) setup->release_initial();
  }

  Communicator ranks;
  Timers timers;
  std::unique_lock<std::recursive_mutex> turn;
  std::optional<Setup> setup;
  std::optional<Course> course;
};

}  // namespace

void require_single_run(const Case& run) {
  if (run.ensemble) {
    throw InputError(
        run.source +
        ": is an ensemble, and this takes a single run; use `chronoflux run`, or in C++ solve_ensemble");
  }
  if (run.output.precision != Precision::fp64)
    throw InputError(run.source + ": output.precision: only an ensemble's frames can be stored as floats");
}

Plan plan_run(const Case& run, MPI_Comm communicator) {
  SolveOptions options;
  options.communicator = communicator;
  return Start(run, options, {}).course->plan();
}

Result solve_on_device(const Case& run, const DeviceStates& states, const SolveOptions& options) {
  const auto began = std::chrono::steady_clock::now();
  Start start(run, options, states);
  const Setup& setup = *start.setup;
  Result result = WindowLoop(setup, *start.course, options, start.ranks, start.timers).run();
  if (result.succeeded()) {
    const Phase phase(start.timers, "output");
    if (states.final.exists()) {
      setup.copy_in_case_units(states.final, start.course->state());
    } else if (options.returns_final_state) {
      result.final_state = whole_state(setup, start.course->state(), start.ranks.in_space());
    }
  }
  result.seconds = start.timers.seconds;
  for (const char* phase : {"solve", "compare", "output"}) result.seconds.emplace(phase, 0);
  result.seconds["total"] = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  return result;
}

Result solve(const Case& run, const SolveOptions& options) { return solve_on_device(run, {}, options); }

}  // namespace chronoflux
