#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "driver/error_tracker.hpp"
#include "driver/tally.hpp"
#include "driver/window_solver.hpp"
#include "mgrit/stopping.hpp"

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
        width_(model_.problem().width()),
        allowance_(model_.problem().components) {
    ranks_.together([&] {
      const double step_size = context.schedule.plan.grid.step_size();
      stepping_ = std::make_unique<FineStepping>(model_, context.setup.fine_settings(step_size));
      if (solver_.compare_sequential) errors_ = std::make_unique<ErrorTracker>(context, *stepping_);
    });
  }

  WindowReport solve(const Window& window) override {
    if (window.steps != slab_.window_steps) reshape(window.steps);
    effort_ = {};
    WindowReport report;
    if (errors_) {
      const Phase phase(context_.seconds, "compare");
      errors_->start_window(window, *neighbours_);
    }
    guess(window);
    const Verdict verdict = iterate(report);
    if (verdict != Verdict::go_on) conclude(verdict, report);
    if (report.status == Status::converged || report.status == Status::completed)
      deliver_frames(window, report);

    std::array<double, 2> sums{effort_.steps.work, effort_.steps.serial_depth};
    ranks_.sum(sums.data(), 2);
    report.tally.work = sums[0];
    report.tally.critical_path = sums[1] + ranks_.max(effort_.steps.parallel_depth);
    for (const auto& [phase, seconds] : effort_.seconds) context_.seconds[phase] += seconds;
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
      neighbours_ = std::make_unique<Neighbours>(ranks_, slab_.working_ranks, width_);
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
    const Phase solving(context_.seconds, "solve");
    const InitialGuess kind = context_.schedule.plan.initial_guess;
    const bool given = kind == InitialGuess::constant || kind == InitialGuess::sequential;
    stepping_->start_from(window.start);
    if (given) {
      const Phase phase(effort_.seconds, "guess");
      copy_rows(points(), stepping_->state().repeated(), {slab_.chunks + 1, width_});
      if (kind == InitialGuess::sequential) step_through(0);
      stepping_->start_from(window.start);
    }
    iteration_->guess(stepping_->state(), given);
  }

  Differences defects_of_all_ranks() const {
    Differences defects =
        iteration_ ? iteration_->defects().total() : no_differences(model_.problem().components);
    std::vector<double> squares;
    std::vector<double> extremes;
    for (const Difference& variable : defects) {
      squares.push_back(variable.squares);
      extremes.insert(extremes.end(), {-variable.lowest, variable.highest});
    }
    ranks_.sum(squares.data(), static_cast<std::int64_t>(squares.size()));
    ranks_.max(extremes.data(), static_cast<int>(extremes.size()));
    for (std::size_t k = 0; k < defects.size(); ++k)
      defects[k] = {squares[k], -extremes[2 * k], extremes[2 * k + 1]};
    return defects;
  }

  std::string describe_failure(Verdict verdict, const Iterate& last, bool stalled,
                               const Differences& defects) const {
    if (verdict == Verdict::blown_up) {
      return fmt::format("MGRIT diverged at iteration {}, where the residual is {}", last.iteration,
                         std::isfinite(last.residual) ? fmt::format("{:.2e}", last.residual) : "not finite");
    }
    const char* const verb = stalled ? "stalled at" : "still has";
    const std::string count = fmt::format("{} iteration{}", last.iteration, last.iteration == 1 ? "" : "s");
    if (last.residual > solver_.tolerance) {
      return fmt::format("MGRIT {} a residual of {:.2e} after {}, above the tolerance of {:g}", verb,
                         last.residual, count, solver_.tolerance);
    }
    const Allowance::Laggard laggard =
        allowance_.laggard(defects.data(), static_cast<double>(slab_.window_chunks));
    return fmt::format(
        "MGRIT {} a defect in {} of {:.2e} of its range after {}, where the tolerance allows {:.2g}", verb,
        context_.setup.equation.conserved[laggard.variable], laggard.share_of_range, count,
        laggard.allowed_share);
  }

  /// Returns `go_on` if the run was interrupted.
  Verdict iterate(WindowReport& report) {
    const StoppingRule rule{solver_.max_iterations, solver_.fallback};
    Tally& tally = report.tally;
    tally.residual_points = static_cast<double>(slab_.window_chunks);
    std::vector<double> excesses;
    for (int iteration = 0;; ++iteration) {
      double peak_speed = 0;
      Differences defects;
      {
        const Phase phase(context_.seconds, "solve");
        if (iteration_ && iteration > 0) iteration_->correct(allowance_);
        if (iteration_) peak_speed = iteration_->relax();
        defects = defects_of_all_ranks();
      }
      tally.iterates.push_back(
          {squares_in_case_units(defects, model_.problem().units), std::numeric_limits<double>::quiet_NaN()});
      if (errors_) {
        const Phase phase(context_.seconds, "compare");
        const Comparison::Sums sums = errors_->measure(points());
        tally.iterates.back().error = sums.error;
        tally.reference_squares = sums.reference;
      }
      const Iterate newest = iterate_of(tally, iteration, context_.setup.initial_norm);
      context_.hooks.iterate(newest);

      allowance_ =
          Allowance(model_.problem(), solver_.tolerance, context_.setup.initial_norm, slab_, defects);
      excesses.push_back(allowance_.excess(defects.data(), tally.residual_points));
      const double growth =
          std::min(newest.residual, allowance_.share_of_size(defects.data(), tally.residual_points));
      const Verdict verdict = judge(excesses, growth, rule);
      if (verdict == Verdict::go_on && (report.signal = context_.hooks.stop_signal()) == 0) continue;
      report.status = Status::interrupted;
      if (verdict == Verdict::converged) report.peak_speed = ranks_.max(peak_speed);
      if (verdict != Verdict::converged && verdict != Verdict::go_on) {
        report.failure = describe_failure(verdict, newest, has_stalled(excesses), defects);
      }
      return verdict;
    }
  }

  /// Shares the last rank's state, and says whether it is sound.
  bool take_end_state(Rows state, WindowReport& report) {
    if (slab_.is_last()) report.end_state = download(state.data, width_);
    ranks_.broadcast(report.end_state, slab_.working_ranks - 1);
    return model_.first_bad_cell(report.end_state) < 0;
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
          [&](const Difference* defect) { return !std::isfinite(allowance_.share_of_size(defect, 1)); }));
    }
  }

  /// The window's first chunk whose defects pass the test; the tail if there is none.
  std::int64_t first_chunk_where(const std::function<bool(const Difference*)>& test) const {
    std::int64_t first = slab_.window_chunks;
    for (std::int64_t chunk = 0; iteration_ && chunk < slab_.chunks && first == slab_.window_chunks;
         ++chunk) {
      if (test(iteration_->defects().of_chunk(chunk))) first = slab_.first_chunk + chunk;
    }
    return std::llround(ranks_.min(static_cast<double>(first)));
  }

  /// The rank that steps from `step` to the next.
  int owner_of(std::int64_t step) const {
    int rank = 0;
    while (rank + 1 < slab_.working_ranks && slab_for(rank + 1, slab_.window_steps).first_step() <= step)
      ++rank;
    return rank;
  }

  /// Looks in one chunk of the iterate: in its steps, and failing that at the C-point after it.
  std::optional<BadCell> find_bad_cell(std::int64_t chunk) {
    const int owner = owner_of(chunk * slab_.chunk_steps);
    std::optional<BadCell> found;
    if (owner == ranks_.rank()) {
      const std::int64_t local = chunk - slab_.first_chunk;
      stepping_->start_from(points().from(local));
      found = stepping_->find_bad_cell(local < slab_.chunks ? slab_.chunk_steps : slab_.tail_steps);
      if (!found && local < slab_.chunks) {
        const int cell = model_.first_bad_cell(download(points().from(local + 1).data, width_));
        if (cell >= 0) found = BadCell{slab_.chunk_steps, cell};
      }
      if (found) found->step += chunk * slab_.chunk_steps;
    }
    return share_bad_cell(found, owner, ranks_);
  }

  void fall_back(WindowReport& report) {
    const Phase solving(context_.seconds, "solve");
    const Phase phase(effort_.seconds, "fallback");
    const std::int64_t first =
        first_chunk_where([&](const Difference* defect) { return !(allowance_.excess(defect) <= 1); });
    report.fallback_step = first * slab_.chunk_steps;
    report.tally.fallback_windows = 1;
    Stepper& stepper = stepping_->stepper();
    stepper.take_peak_speed();
    // The iterate's peak speed is spoilt by its later chunks, so the converged ones are measured again.
    Advance converged;
    converged.from = points();
    converged.chunks = std::clamp<std::int64_t>(first - slab_.first_chunk, 0, slab_.chunks);
    converged.steps = converged.chunks > 0 ? slab_.chunk_steps : 0;
    stepper.advance(converged);
    effort_.steps.parallel(static_cast<double>(converged.chunks * converged.steps),
                           static_cast<double>(converged.steps));
    step_through(first);
    report.peak_speed = ranks_.max(stepper.take_peak_speed());
    if (take_end_state(stepping_->state(), report)) {
      report.status = Status::completed;
      return;
    }
    report.status = Status::diverged;
    report.failure.clear();
    if (ranks_.rank() == owner_of(*report.fallback_step)) {
      stepping_->start_from(points().from(first - slab_.first_chunk));
      report.bad_cell = stepping_->find_bad_cell(slab_.window_steps - *report.fallback_step);
      if (report.bad_cell) report.bad_cell->step += *report.fallback_step;
    }
    report.bad_cell = share_bad_cell(report.bad_cell, owner_of(*report.fallback_step), ranks_);
  }

  /// A frame between C-points is stepped to again, from the C-point or the frame before it.
  void deliver_frames(const Window& window, const WindowReport& report) {
    const Phase phase(context_.seconds, "output");
    std::int64_t reached = -1;
    for (const Frame& frame : window.frames) {
      const std::int64_t step = frame.step - window.first_step;
      if (step == window.steps) {
        if (ranks_.is_root()) context_.hooks.frame(frame.time, report.end_state);
        continue;
      }
      const int owner = owner_of(step);
      std::vector<double> state;
      if (owner == ranks_.rank()) {
        const std::int64_t chunk = step / slab_.chunk_steps;
        if (reached < chunk * slab_.chunk_steps) {
          reached = chunk * slab_.chunk_steps;
          stepping_->start_from(points().from(chunk - slab_.first_chunk));
        }
        if (step > reached) stepping_->advance(step - reached);
        reached = step;
        state = stepping_->host_state_after(frame.step_share);
        if (owner != 0) ranks_.send(state, 0);
      } else if (ranks_.is_root()) {
        state.resize(width_);
        ranks_.receive(state, owner);
      }
      if (ranks_.is_root()) context_.hooks.frame(frame.time, std::move(state));
    }
  }

  RunContext context_;
  const Communicator& ranks_;
  const Model& model_;
  const SolverSettings& solver_;
  std::int64_t width_;
  Allowance allowance_;
  Effort effort_;
  Slab slab_;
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
