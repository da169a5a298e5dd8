#include <algorithm>
#include <cmath>
#include <limits>

#include "mgrit/stopping.hpp"
#include "windows/error_tracker.hpp"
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
      if (solver_.compare_sequential) errors_ = std::make_unique<ErrorTracker>(context, *stepping_);
    });
  }

  WindowReport solve(const Window& window) override {
    if (window.steps != slab_.window_steps) reshape(window.steps);
    effort_.steps = {};
    effort_.timers.seconds.clear();
    stepping_->set_origin(window.start_time);
    WindowReport report;
    if (errors_) {
      const Phase phase(context_.timers, "compare");
      errors_->start_window(window, *neighbours_);
    }
    guess(window);
    const Verdict verdict = iterate(report);
    if (verdict != Verdict::go_on) conclude(verdict, report);
    if (context_.hooks.frame && (report.status == Status::converged || report.status == Status::completed))
      deliver_frames(window, report);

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
    ranks_.together([&] {
      slab_ = slab_for(ranks_.rank(), steps);
      iteration_.reset();
      if (errors_) errors_->reshape(slab_);
      neighbours_ = std::make_unique<Neighbours>(model_.space(), ranks_, slab_.working_ranks,
                                                 model_.problem().levels(1));
      if (!slab_.is_empty()) iteration_ = context_.schedule.strategy->make_iteration(slab_, ranks_, effort_);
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

  Differences residuals_of_all_ranks() const {
    Differences residuals =
        iteration_ ? iteration_->residuals().total() : total_of({}, model_.problem().components);
    std::vector<double> squares;
    std::vector<double> extremes;
    for (const Difference& variable : residuals) {
      squares.push_back(variable.squares);
      extremes.insert(extremes.end(), {-variable.lowest, variable.highest});
    }
    ranks_.sum(squares.data(), static_cast<std::int64_t>(squares.size()));
    ranks_.max(extremes.data(), static_cast<int>(extremes.size()));
    for (std::size_t k = 0; k < residuals.size(); ++k)
      residuals[k] = {squares[k], 0, -extremes[2 * k], extremes[2 * k + 1]};
    return residuals;
  }

  /// Returns `go_on` if the run was interrupted.
  Verdict iterate(WindowReport& report) {
    const StoppingRule rule{solver_.max_iterations, solver_.fallback};
    Tally& tally = report.tally;
    tally.residual_points = static_cast<double>(slab_.window_chunks);
    std::vector<double> excesses;
    for (int iteration = 0;; ++iteration) {
      double peak_speed = 0;
      Differences residuals;
      {
        const Phase phase(context_.timers, "solve");
        if (iteration_ && iteration > 0) iteration_->correct(allowance_);
        if (iteration_) peak_speed = iteration_->relax();
        residuals = residuals_of_all_ranks();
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

      allowance_ =
          Allowance(model_.problem(), solver_.tolerance, context_.setup.initial_norm, slab_, residuals);
      excesses.push_back(allowance_.excess(residuals.data(), tally.residual_points));
      const double growth =
          std::min(newest.residual, allowance_.share_of_size(residuals.data(), tally.residual_points));
      const Verdict verdict = judge(excesses, growth, rule);
      if (verdict == Verdict::go_on && (report.signal = context_.hooks.stop_signal()) == 0) continue;
      report.status = Status::interrupted;
      if (verdict == Verdict::converged) report.peak_speed = ranks_.max(peak_speed);
      if (verdict != Verdict::converged && verdict != Verdict::go_on) {
        report.failure =
            describe_unconverged(context_.setup, newest, verdict == Verdict::blown_up, has_stalled(excesses),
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

  /// A frame between C-points is stepped to again, from the C-point or the frame before it.
  void deliver_frames(const Window& window, const WindowReport& report) {
    const Phase phase(context_.timers, "output");
    std::int64_t reached = -1;
    for (const Frame& frame : window.frames) {
      const std::int64_t step = frame.step - window.first_step;
      if (step == window.steps) {
        if (ranks_.is_root()) context_.hooks.frame(frame.time, context_.setup.to_host(report.end_state));
        continue;
      }
      const int owner = owner_of(step);
      std::vector<double> state;
      if (owner == ranks_.rank()) {
        const std::int64_t chunk = step / slab_.chunk_steps;
        if (reached < chunk * slab_.chunk_steps) {
          reached = chunk * slab_.chunk_steps;
          stepping_->start_from(points().from(chunk - slab_.first_chunk), reached);
        }
        stepping_->advance_to(step);
        reached = step;
        state = context_.setup.to_host(stepping_->state_after(frame.step_share));
        if (owner != 0) ranks_.send(state, 0);
      } else if (ranks_.is_root()) {
        state.resize(model_.problem().width());
        ranks_.receive(state, owner);
      }
      if (ranks_.is_root()) context_.hooks.frame(frame.time, state);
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
  std::unique_ptr<ErrorTracker> errors_;
  std::unique_ptr<Neighbours> neighbours_;
  std::unique_ptr<Iteration> iteration_;  ///< Null on a rank with an empty slab.
};

}  // namespace

std::unique_ptr<WindowSolver> make_mgrit_solver(const RunContext& context) {
  return std::make_unique<MgritSolver>(context);
}

}  // namespace chronoflux
