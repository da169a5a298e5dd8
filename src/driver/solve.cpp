#include "driver/solve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>

#include "driver/audience.hpp"
#include "driver/tally.hpp"
#include "driver/time_grid.hpp"
#include "driver/warnings.hpp"
#include "driver/wave_speed.hpp"
#include "driver/window_solver.hpp"
#include "mgrit/fas_strategy.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

/// All runs of a process launch on one execution space instance, so they take turns.
std::recursive_mutex kernels_in_use;

std::vector<double> integrals(const std::vector<double>& state, const DomainSettings& domain) {
  std::vector<double> totals;
  for (auto first = state.begin(); first != state.end(); first += domain.cells) {
    totals.push_back(
        static_cast<double>(std::accumulate(first, first + domain.cells, 0.0L) * domain.cell_width()));
  }
  return totals;
}

/// One run, from its first snapshot to its result, a window at a time. All of it is collective.
class Run {
 public:
  Run(const Case& run, const SolveOptions& options)
      : run_(run), options_(options), ranks_(options.communicator), audience_(options.observers, ranks_) {
    ranks_.together([&] { start_kernels(ranks_.local_rank(), ranks_.local_size()); });
    const Phase phase(result_.seconds, "setup");
    ranks_.together([&] { setup_ = std::make_unique<Setup>(run, ranks_); });
    expected_speed_ = look_ahead(setup_->initial, 0);
    if (ranks_.max(ranks_.is_root() && options.resume ? 1 : 0) > 0) {
      resume();
    } else {
      now_.state = setup_->in_case_units(setup_->initial);
      now_.grid = choose_time_grid(*setup_, 0, 0, expected_speed_);
    }
    make_plan();
  }

  const Plan& plan() const { return schedule_.plan; }

  Result finish() {
    while (!attempt()) begin_again();
    summarise();
    return std::move(result_);
  }

 private:
  double look_ahead(const std::vector<double>& state, double time) const {
    double speed = 0;
    ranks_.on_root([&] { speed = estimate_peak_speed(*setup_, state, run_.time.end - time); });
    return ranks_.max(speed);
  }

  /// The speed at which the grid has the case's CFL number.
  double allowed_speed(const TimeGrid& grid) const {
    return run_.time.cfl / setup_->cfl(1, grid.step_size());
  }

  /// A plan depends on the case and the snapshot alone, so that a resumed run comes to the same levels.
  void make_plan() {
    const bool refitted = !run_.time.steps && (now_.restarts > 0 || now_.grid.first_step > 0);
    schedule_ = make_schedule(*setup_, now_, refitted ? allowed_speed(now_.grid) : expected_speed_, ranks_);
  }

  void resume() {
    if (ranks_.is_root() && options_.resume) now_ = *options_.resume;
    broadcast(now_, ranks_);
    if (now_.state.size() != setup_->initial.size()) {
      throw InputError(run_.source + ": the snapshot is of another grid or equation");
    }
    const bool extends = run_.time.end > now_.grid.end;
    if (extends) now_.window = 0;
    if (extends || now_.grid.first_step > 0) origin_ = now_;
    now_.grid = resumed_time_grid(
        *setup_, now_,
        extends ? look_ahead(setup_->in_kernel_units(now_.state), now_.grid.time(now_.step)) : 0);
  }

  int stop_signal() {
    audience_.raise_failure();
    int signal = 0;
    ranks_.together([&] { signal = options_.stop_requested ? options_.stop_requested() : 0; });
    return static_cast<int>(ranks_.max(signal));
  }

  void notify(const std::string& text) {
    audience_.tell([&](Observer& observer) { observer.on_notice(text); });
  }

  void tell_snapshot(bool last) {
    const Phase phase(result_.seconds, "output");
    audience_.tell([&](Observer& observer) { observer.on_snapshot(now_, last); });
    audience_.raise_failure();
  }

  void announce() {
    now_.method = plan().method;
    now_.window = plan().window;
    const Phase phase(result_.seconds, "output");
    audience_.tell([&](Observer& observer) { observer.on_plan(plan(), now_.frames); });
    if (now_.frames > 0) return;
    audience_.tell([&](Observer& observer) { observer.on_frame(0, 0, now_.state); });
    now_.frames = 1;
  }

  Window next_window() const {
    Window window{now_.step,
                  std::min(plan().window, now_.grid.steps - now_.step),
                  setup_->in_kernel_units(now_.state),
                  {}};
    const auto first_after = [&](std::int64_t step) {
      return std::partition_point(schedule_.frames.begin(), schedule_.frames.end(),
                                  [=](const Frame& frame) { return frame.due() <= step; });
    };
    window.frames.assign(first_after(now_.step), first_after(now_.step + window.steps));
    return window;
  }

  /// False if the run broke `time.cfl` and must begin again with more steps.
  bool attempt() {
    announce();
    tell_snapshot(now_.step == now_.grid.steps);
    std::int64_t next_frame = now_.frames;
    const WindowHooks hooks{
        [&](double time, std::vector<double> state) {
          state = setup_->in_case_units(std::move(state));
          audience_.tell([&](Observer& observer) { observer.on_frame(next_frame, time, state); });
          ++next_frame;
        },
        [&](const Iterate& iterate) {
          audience_.tell([&](Observer& observer) { observer.on_iterate(now_.tally.windows, iterate); });
        },
        [&] { return stop_signal(); }};
    const RunContext context{*setup_, schedule_, ranks_, hooks, result_.seconds};
    const auto solver = schedule_.strategy ? make_mgrit_solver(context) : make_sequential_solver(context);

    while (now_.step < now_.grid.steps) {
      const Window window = next_window();
      WindowReport report;
      report.signal = stop_signal();
      if (report.signal == 0) report = solver->solve(window);
      audience_.raise_failure();
      if (report.signal != 0) {
        interrupt(report.signal);
        break;
      }
      measure_cfl(window, report);
      if (breaks_cfl(report)) return false;
      add_window(now_.tally, report.tally);
      if (report.status == Status::diverged || report.status == Status::max_iterations) {
        fail(window, report);
        break;
      }
      if (report.fallback_step) {
        result_.message = fmt::format("{}; finished by sequential stepping from t = {:g}", report.failure,
                                      now_.grid.time(now_.step + *report.fallback_step));
        notify(result_.message);
      }
      now_.step += window.steps;
      now_.frames += static_cast<std::int64_t>(window.frames.size());
      now_.state = setup_->in_case_units(std::move(report.end_state));
      tell_snapshot(now_.step == now_.grid.steps);
    }
    result_.error_map = solver->error_map();
    return true;
  }

  /// Also catches a blow-up that is still finite.
  void measure_cfl(const Window& window, WindowReport& report) const {
    constexpr double blown_up_growth = 1e3;
    const double step_size = now_.grid.step_size();
    const bool solved = report.status == Status::completed || report.status == Status::converged;
    // An iterate that failed says nothing about the solution's waves, but the window's start does.
    const double speed =
        std::max(report.peak_speed, setup_->model->fastest_wave(solved ? report.end_state : window.start));
    report.tally.peak_cfl = setup_->cfl(speed, step_size);
    if (!solved || !cfl_warning(0, report.tally.peak_cfl, stable_cfl(run_.scheme))) return;
    if (find_extreme(report.end_state, run_.domain.cells).size <=
        blown_up_growth * find_extreme(setup_->initial, run_.domain.cells).size)
      return;
    const Extreme extreme = find_extreme(setup_->in_case_units(report.end_state), run_.domain.cells);
    report.status = Status::diverged;
    report.failure =
        fmt::format("the solution blew up: it reaches {:.2e} in cell {} (x = {:g}) at t = {:g}", extreme.size,
                    extreme.cell, run_.domain.centre(extreme.cell), now_.grid.time(now_.step + window.steps));
  }

  bool breaks_cfl(WindowReport& report) {
    constexpr int most_restarts = 6;
    if (run_.time.steps || report.tally.peak_cfl <= run_.time.cfl) return false;
    broken_cfl_ = report.tally.peak_cfl;
    broke_down_ = report.status == Status::diverged;
    // A blow-up has fast waves of its own. More steps are tried once, and only if they could be the cure.
    if (broke_down_) return now_.restarts == 0 && run_.time.cfl <= stable_cfl(run_.scheme);
    if (now_.restarts < most_restarts) return true;
    report.status = Status::diverged;
    report.failure = fmt::format(
        "the waves keep getting faster as the step shrinks: after {} restarts the CFL number is {:.3g}",
        now_.restarts, broken_cfl_);
    return false;
  }

  void begin_again() {
    const Phase phase(result_.seconds, "setup");
    const TimeGrid old = now_.grid;
    const int restarts = now_.restarts + 1;
    now_ = origin_.value_or(Snapshot{});
    if (!origin_) now_.state = setup_->in_case_units(setup_->initial);
    const double start = origin_ ? origin_->grid.time(now_.step) : 0;
    // The first restart looks at every step. Later ones only correct it, and by steps that do not depend on
    // the method, so that all methods come to the same grid.
    double speed = allowed_speed(old) * std::pow(1.02, restarts * restarts);
    ranks_.on_root([&] {
      const auto interrupted = [&] { return options_.stop_requested && options_.stop_requested() != 0; };
      if (restarts == 1)
        speed = std::max(speed, measure_peak_speed(*setup_, setup_->in_kernel_units(now_.state),
                                                   run_.time.end - start, interrupted));
    });
    now_.grid = choose_time_grid(*setup_, now_.step, start, ranks_.max(speed));
    now_.restarts = restarts;
    notify(fmt::format("{}; beginning again with {} steps in place of {}",
                       broke_down_
                           ? "the waves outran the step"
                           : fmt::format("the CFL number reached {:.3f}, above time.cfl", broken_cfl_),
                       now_.grid.steps, old.steps));
    result_.message.clear();
    make_plan();
  }

  void interrupt(int signal) {
    result_.status = Status::interrupted;
    result_.signal = signal;
    result_.message = fmt::format("interrupted; the run had reached t = {:g}", now_.grid.time(now_.step));
    tell_snapshot(true);
  }

  void fail(const Window& window, const WindowReport& report) {
    failed_steps_ = window.steps;
    result_.status = report.status;
    std::string& message = result_.message = report.failure;
    if (const std::optional<BadCell> bad = report.bad_cell) {
      const std::int64_t step = now_.step + bad->step;
      message += fmt::format("{}: cell {} (x = {:g}) is not finite or not physical at t = {:g} (step {})",
                             message.empty() ? "the solution diverged" : "", bad->cell,
                             run_.domain.centre(bad->cell), now_.grid.time(step), step);
    }
    const auto steepest =
        std::find_if(plan().warnings.begin(), plan().warnings.end(),
                     [](const std::string& warning) { return warning.rfind("level", 0) == 0; });
    if (steepest != plan().warnings.end()) message += "; " + *steepest;
  }

  void summarise() {
    const Tally& tally = now_.tally;
    result_.plan = plan();
    if (result_.succeeded())
      result_.status =
          schedule_.strategy && tally.fallback_windows == 0 ? Status::converged : Status::completed;
    result_.peak_cfl = tally.peak_cfl;
    for (int k = 0; k < static_cast<int>(tally.iterates.size()); ++k)
      result_.history.push_back(iterate_of(tally, k, setup_->initial_norm));
    result_.iterations = std::max(0, static_cast<int>(tally.iterates.size()) - 1);
    result_.windows = tally.windows;
    result_.fallback_windows = tally.fallback_windows;
    result_.restarts = now_.restarts;
    if (tally.critical_path > 0) {
      const auto steps = static_cast<double>(now_.step + failed_steps_);
      result_.work_ratio = tally.work / steps;
      result_.critical_path_speedup = steps / tally.critical_path;
    }
    for (const char* phase : {"solve", "compare", "output"}) result_.seconds.emplace(phase, 0);
    result_.x.reserve(run_.domain.cells);
    for (int cell = 0; cell < run_.domain.cells; ++cell) result_.x.push_back(run_.domain.centre(cell));
    if (!result_.succeeded()) return;

    const double stable = stable_cfl(run_.scheme);
    if (const auto warning = cfl_warning(0, tally.peak_cfl, stable);
        warning && !cfl_warning(0, plan().levels[0].cfl, stable)) {
      result_.plan.warnings.push_back(*warning);
      notify(*warning);
    }
    audience_.raise_failure();
    result_.drift = integrals(now_.state, run_.domain);
    const std::vector<double> before = integrals(setup_->in_case_units(setup_->initial), run_.domain);
    for (std::size_t k = 0; k < before.size(); ++k) result_.drift[k] -= before[k];
    result_.final_state = std::move(now_.state);
  }

  const Case& run_;
  const SolveOptions& options_;
  Communicator ranks_;
  Audience audience_;
  std::unique_ptr<Setup> setup_;
  double expected_speed_ = 0;
  Snapshot now_;
  std::optional<Snapshot> origin_;  ///< Where an extended run begins again; any other goes back to t = 0.
  Schedule schedule_;
  double broken_cfl_ = 0;
  bool broke_down_ = false;
  std::int64_t failed_steps_ = 0;
  Result result_;
};

}  // namespace

Plan plan_run(const Case& run, MPI_Comm communicator) {
  const std::lock_guard<std::recursive_mutex> lock(kernels_in_use);
  SolveOptions options;
  options.communicator = communicator;
  return Run(run, options).plan();
}

Result solve(const Case& run, const SolveOptions& options) {
  const std::lock_guard<std::recursive_mutex> lock(kernels_in_use);
  const auto start = std::chrono::steady_clock::now();
  Result result = Run(run, options).finish();
  result.seconds["total"] = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return result;
}

}  // namespace chronoflux
