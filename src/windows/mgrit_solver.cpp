#include <algorithm>
#include <cmath>
#include <limits>

#include "mgrit/charges.hpp"
#include "mgrit/stopping.hpp"
#include "windows/error_tracker.hpp"
#include "windows/frame_stepper.hpp"
#include "windows/scheme_tolerance.hpp"
#include "windows/tally.hpp"
#include "windows/unconverged.hpp"
#include "windows/window_solver.hpp"

namespace chronoflux {
namespace {

/// Iterates on each window until it converges, and finishes or explains one that does not.
class MgritSolver final : public WindowSolver {
 public:
  explicit MgritSolver(const RunContext& context)
      : context_(context),
        ranks_(context.communicator),
        model_(*context.setup.model),
        solver_(context.setup.run.solver),
        allowance_(model_.problem().components),
        effort_{{}, {model_.space(), {}}} {
    ranks_.together([&] {
      const double step_size = context.schedule.plan.grid.step_size();
      stepping_ = std::make_unique<FineStepping>(model_, context.setup.fine_settings(step_size));
      end_state_ = RowArray(model_.space(), "mgrit::end_state", model_.problem().levels(1));
      if (context.hooks.frame) {
        frame_stepper_ = std::make_unique<FrameStepper>(
            context.setup, *stepping_, static_cast<std::int64_t>(context.schedule.frames.size()));
      }
      if (solver_.compare_sequential) errors_ = std::make_unique<ErrorTracker>(context, *stepping_);
    });
  }

  WindowReport solve(const Window& window) override {
    effort_.steps = {};
    effort_.timers.seconds.clear();
    if (window.steps != slab_.window_steps) reshape(window.steps);
    // A resumed run builds again what the first window built. It counts once, so that the counts agree.
    if (window.first_step > context_.schedule.plan.grid.first_step &&
        window.steps == context_.schedule.plan.window)
      effort_.steps = {};
    stepping_->set_origin(window.start_time);
    WindowReport report;
    if (errors_) {
      const Phase phase(context_.timers, "compare");
      errors_->start_window(window, *neighbours_);
    }
    if (scheme_tolerance_) scheme_tolerance_->start_window();
    guess(window);
    const Verdict verdict = iterate(report);
    if (verdict != Verdict::go_on) conclude(verdict, report);
    if (context_.hooks.frame && (report.status == Status::converged || report.status == Status::completed) &&
        context_.setup.cfl(report.peak_speed, stepping_->step_size()) <= window.cfl_limit)
      deliver_frames(window, report);

    if (scheme_tolerance_) report.tally.scheme_errors = scheme_tolerance_->error_estimate();
    std::array<double, 2> sums{effort_.steps.work, effort_.steps.serial_depth};
    ranks_.sum(sums.data(), 2);
    report.tally.work = sums[0];
    report.tally.critical_path = sums[1] + ranks_.max(effort_.steps.parallel_depth);
    for (const auto& [phase, seconds] : effort_.timers.seconds) context_.timers.seconds[phase] += seconds;
    return report;
  }

  ErrorMap error_map() const override { return errors_ ? errors_->map() : ErrorMap{}; }

 private:
  Slab slab_for(int rank, std::int64_t steps) const {
    return slab_of(steps, context_.schedule.strategy->chunking(), rank, ranks_.size());
  }

  Rows points() const { return iteration_ ? iteration_->points() : Rows{}; }

  void reshape(std::int64_t steps) {
    const Phase phase(context_.timers, "solve");
    ranks_.together([&] {
      slab_ = slab_for(ranks_.rank(), steps);
      iteration_.reset();
      if (errors_) errors_->reshape(slab_);
      neighbours_ = std::make_unique<Neighbours>(model_.space(), ranks_, slab_.working_ranks,
                                                 model_.problem().levels(1));

      if (!slab_.is_empty()) {
        const Strategy& strategy = *context_.schedule.strategy;
        iteration_ = strategy.make_iteration(slab_, ranks_, effort_);
        const double levels =
            static_cast<double>(strategy.bytes(slab_)) / static_cast<double>(model_.level_bytes());
        effort_.steps.parallel(charges_for(model_.problem(), context_.setup.run.scheme).new_level * levels,
                               0);
      }
      if (solver_.stops_at_scheme_error())
        scheme_tolerance_.emplace(context_, slab_, iteration_.get(), *stepping_);
    });
  }

  void step_through(std::int64_t first_chunk) {
    const auto steps =
        static_cast<double>(stepping_->step_through(points(), slab_, first_chunk, *neighbours_));
    effort_.steps.serial(steps, steps);
  }

  void guess(const Window& window) {
    if (!iteration_) return;
    const Phase solving(context_.timers, "solve");
    const InitialGuess kind = context_.schedule.plan.initial_guess;
    const bool given = kind == InitialGuess::constant || kind == InitialGuess::sequential;
    if (given) {
      const Phase phase(effort_.timers, "guess");
      copy_rows(model_.space(), points(), window.start.repeated());
      if (kind == InitialGuess::sequential) step_through(0);
    }
    iteration_->guess(window.start, window.start_time, given);
  }

  void correct() {
    const std::int64_t own = iteration_ ? iteration_->first_unconverged(allowance_) : slab_.window_chunks;
    const std::int64_t first = std::llround(ranks_.min(static_cast<double>(own)));
    if (iteration_) iteration_->correct(first);
  }

  /// Returns `go_on` if the run was interrupted.
  Verdict iterate(WindowReport& report) {
    const StoppingRule rule{solver_.max_iterations, solver_.fallback, context_.schedule.patience};
    Tally& tally = report.tally;
    tally.residual_points = static_cast<double>(slab_.window_chunks);
    std::vector<double> excesses;
    for (int iteration = 0;; ++iteration) {
      double peak_speed = 0;
      Differences residuals;
      {
        const Phase phase(context_.timers, "solve");
        if (iteration > 0) correct();
        if (iteration_) peak_speed = iteration_->relax();
        residuals = total_over_ranks(
            iteration_ ? iteration_->residuals().total() : total_of({}, model_.problem().components), ranks_);
        allowance_ = scheme_tolerance_ ? scheme_tolerance_->allowance(residuals, peak_speed, effort_.steps)
                                       : Allowance(model_.problem(), solver_.tolerance,
                                                   context_.setup.initial_norm, slab_, residuals);
      }
      tally.iterates.push_back({squares_in_case_units(residuals, model_.problem().units),
                                std::numeric_limits<double>::quiet_NaN()});
      if (errors_) {
        const Phase phase(context_.timers, "compare");
        const Comparison::Sums sums = errors_->measure(points());
        tally.iterates.back().error = sums.error;
        tally.reference_squares = sums.reference;
      }
      const Iterate newest = iterate_of(tally, iteration, context_.setup.initial_norm);
      context_.hooks.iterate(newest);

      excesses.push_back(allowance_.excess(residuals.data(), tally.residual_points));
      const double growth =
          std::min(newest.residual, allowance_.share_of_size(residuals.data(), tally.residual_points));
      const Verdict verdict = judge(excesses, growth, rule);
      if (verdict == Verdict::go_on && (report.signal = context_.hooks.stop_signal()) == 0) continue;
      report.status = Status::interrupted;
      if (verdict == Verdict::converged) report.peak_speed = ranks_.max(peak_speed);
      if (verdict != Verdict::converged && verdict != Verdict::go_on) {
        report.failure = describe_unconverged(context_.setup, newest, verdict, has_stalled(excesses),
                                              allowance_.laggard(residuals.data(), tally.residual_points));
      }
      return verdict;
    }
  }

  /// Shares the last rank's state, and says whether it is sound.
  bool take_end_state(Rows state, WindowReport& report) {
    report.end_state = end_state_;
    if (slab_.is_last()) copy_rows(model_.space(), end_state_, state);
    broadcast_row(model_.space(), end_state_, slab_.working_ranks - 1, ranks_);
    const Inspection end = model_.inspect(end_state_);
    if (end.first_bad_cell < 0) report.peak_speed = std::max(report.peak_speed, end.fastest_wave);
    return end.first_bad_cell < 0;
  }

  void conclude(Verdict verdict, WindowReport& report) {
    if (verdict == Verdict::converged) {
      report.status = Status::converged;
      // The residual does not see the tail.
      if (take_end_state(iteration_ ? iteration_->end_state() : Rows{}, report)) return;
      verdict = Verdict::blown_up;
      report.failure = "MGRIT diverged in its last chunk";
    }
    report.status = verdict == Verdict::blown_up ? Status::diverged : Status::max_iterations;
    if (solver_.fallback) {
      fall_back(report);
    } else if (verdict == Verdict::blown_up) {
      report.bad_cell = find_bad_cell(first_chunk_where(
          [&](const Difference* residual) { return !std::isfinite(allowance_.share_of_size(residual, 1)); }));
    }
  }

  /// The window's first chunk whose residuals pass the test; the tail if there is none.
  std::int64_t first_chunk_where(const std::function<bool(const Difference*)>& test) const {
    std::int64_t first = slab_.window_chunks;
    for (std::int64_t chunk = 0; iteration_ && chunk < slab_.chunks && first == slab_.window_chunks;
         ++chunk) {
      if (test(iteration_->residuals().of_chunk(chunk))) first = slab_.first_chunk + chunk;
    }
    return std::llround(ranks_.min(static_cast<double>(first)));
  }

  /// The rank that steps from `step` to the next.
  int owner_of(std::int64_t step) const {
    int rank = 0;
    while (rank + 1 < slab_.working_ranks && slab_for(rank + 1, slab_.window_steps).step_of(0) <= step)
      ++rank;
    return rank;
  }

  /// Looks in one chunk of the iterate: in its steps, and failing that at the C-point after it.
  std::optional<BadCell> find_bad_cell(std::int64_t chunk) {
    const int owner = owner_of(chunk * slab_.chunk_steps);
    std::optional<BadCell> found;
    if (owner == ranks_.rank()) {
      const std::int64_t local = chunk - slab_.first_chunk;
      const std::int64_t end =
          slab_.step_of(local) + (local < slab_.chunks ? slab_.chunk_steps : slab_.tail_steps);
      stepping_->start_from(points().from(local), slab_.step_of(local));
      found = stepping_->find_bad_cell(end);
      if (!found && local < slab_.chunks) {
        const int cell = model_.inspect(points().from(local + 1)).first_bad_cell;
        if (cell >= 0) found = BadCell{end, cell};
      }
    }
    return share_bad_cell(found, owner, ranks_);
  }

  void fall_back(WindowReport& report) {
    const Phase solving(context_.timers, "solve");
    const Phase phase(effort_.timers, "fallback");
    const std::int64_t first =
        first_chunk_where([&](const Difference* residual) { return !(allowance_.excess(residual) <= 1); });
    report.fallback_step = first * slab_.chunk_steps;
    report.tally.fallback_windows = 1;
    Stepper& stepper = stepping_->stepper();
    stepper.forget_peak_speed();
    // The iterate's peak speed is spoilt by its later chunks, so the converged ones are measured again.
    Batch converged;
    converged.from = points();
    converged.clock.time = stepping_->time_of(slab_.step_of(0));
    converged.interval = static_cast<double>(slab_.chunk_steps) * stepping_->step_size();
    converged.items = std::clamp<std::int64_t>(first - slab_.first_chunk, 0, slab_.chunks);
    converged.clock.steps = converged.items > 0 ? slab_.chunk_steps : 0;
    stepper.advance(converged);
    effort_.steps.parallel(static_cast<double>(converged.items * converged.clock.steps),
                           static_cast<double>(converged.clock.steps));
    step_through(first);
    report.peak_speed = ranks_.max(stepper.take_peak_speed());
    if (take_end_state(stepping_->state(), report)) {
      report.status = Status::completed;
      return;
    }
    report.status = Status::diverged;
    report.failure.clear();
    if (ranks_.rank() == owner_of(*report.fallback_step)) {
      stepping_->start_from(points().from(first - slab_.first_chunk), *report.fallback_step);
      report.bad_cell = stepping_->find_bad_cell(slab_.window_steps);
    }
    report.bad_cell = share_bad_cell(report.bad_cell, owner_of(*report.fallback_step), ranks_);
  }

  /// Each rank finds the frames of its own slab, and sends them to the first.
  void deliver_frames(const Window& window, const WindowReport& report) {
    const Phase phase(context_.timers, "output");
    KeptStates kept{points(), 1, slab_.chunk_steps};
    if (iteration_ && report.status == Status::converged) kept = iteration_->kept_states();
    const auto is_own = [&](const Frame& frame) {
      return frame.step >= slab_.step_of(0) && frame.step < slab_.step_of(0) + slab_.steps();
    };
    FrameStepper::States found;
    std::size_t next = 0;
    for (auto frame = window.frames.begin(); frame != window.frames.end(); ++frame) {
      std::vector<double> state;
      if (is_own(*frame)) {
        if (next == found.size()) {
          const auto most =
              frame + std::min<std::int64_t>(frame_stepper_->capacity(), window.frames.end() - frame);
          found = frame_stepper_->from_kept({frame, std::find_if_not(frame, most, is_own)}, kept, slab_,
                                            effort_.steps);
          next = 0;
        }
        state = std::move(found[next++]);
        if (!ranks_.is_root()) ranks_.send(state, 0);
      } else if (ranks_.is_root() && frame->step == window.steps) {
        state = context_.setup.to_host(report.end_state);
      } else if (ranks_.is_root()) {
        state.resize(model_.problem().width());
        ranks_.receive(state, owner_of(frame->step));
      }
      if (ranks_.is_root()) context_.hooks.frame(frame->time, VectorReader(state));
    }
  }

  RunContext context_;
  const Communicator& ranks_;
  const Model& model_;
  const SolverSettings& solver_;
  Allowance allowance_;
  Effort effort_;
  Slab slab_;
  RowArray end_state_;
  std::unique_ptr<FineStepping> stepping_;
  std::unique_ptr<FrameStepper> frame_stepper_;
  std::optional<SchemeTolerance> scheme_tolerance_;
  std::unique_ptr<ErrorTracker> errors_;
  std::unique_ptr<Neighbours> neighbours_;
  std::unique_ptr<Iteration> iteration_;  ///< Null on a rank with an empty slab.
};

}  // namespace

std::unique_ptr<WindowSolver> make_mgrit_solver(const RunContext& context) {
  return std::make_unique<MgritSolver>(context);
}

}  // namespace chronoflux
