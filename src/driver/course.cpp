#include "driver/course.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "planning/single_precision.hpp"
#include "support/error.hpp"
#include "windows/tally.hpp"

namespace chronoflux {
namespace {

void add_steps(Tally& tally, const StepCount& count) {
  tally.work += count.work;
  tally.critical_path += count.parallel_depth;
}

/// Rounding adds up with the steps, which an adaptive run can only forecast.
void require_floats_to_last(const Setup& setup, const Communicator& ranks) {
  if (setup.run.scheme.precision != Precision::fp32) return;
  ranks.on_root([&] {
    require_signal_above_rounding(setup, {0, 0, forecast_steps(setup), setup.run.time.end});
  });
}

}  // namespace

Course::Course(const Setup& setup, const std::optional<Snapshot>& resume, const LevelReader* resume_state,
               const Communicator& ranks)
    : setup_(setup), ranks_(ranks) {
  const TimeSettings& time = setup.run.time;
  if (ranks.max(ranks.everyone().is_root() && resume ? 1 : 0) == 0) {
    start_at({});
    now_.grid = choose_time_grid(setup, 0, 0, time.steps || setup.is_adaptive() ? 0 : expected_speed());
    if (setup.is_adaptive()) require_floats_to_last(setup, ranks);
  } else {
    Snapshot snapshot = share(resume, resume_state);
    const bool extends = time.end > snapshot.grid.end;
    if (extends) snapshot.window = 0;
    if ((extends || snapshot.grid.first_step > 0) && setup.keeps_initial()) origin_ = snapshot;
    start_at(std::move(snapshot));
    StepCount pilot;
    const auto look_ahead = [&](StepCount& count) {
      return estimate_peak_speed(setup, state_, time_after(0), count);
    };
    now_.grid = resumed_time_grid(
        setup, now_, extends && !time.steps && !setup.is_adaptive() ? speed_on_root(look_ahead, pilot) : 0);
    add_steps(now_.tally, pilot);
  }
  make_plan();
}

Snapshot Course::share(const std::optional<Snapshot>& resume, const LevelReader* state) const {
  const Problem& problem = setup_.problem;
  Snapshot snapshot = ranks_.everyone().is_root() && resume ? *resume : Snapshot{};
  const std::vector<double> given = std::exchange(snapshot.state, {});
  const VectorReader own(given);
  if (state == nullptr) state = &own;
  ranks_.everyone().on_root([&] {
    if (state->size() != std::int64_t{problem.components} * problem.grid().all_cells())
      throw InputError(setup_.run.source + ": the snapshot is of another grid or equation");
  });
  broadcast(snapshot, ranks_.everyone());
  ranks_.on_root(
      [&] { snapshot.state = deal_bands(ranks_.in_space(), problem.grid(), problem.components, state); });
  ranks_.broadcast(snapshot.state);
  return snapshot;
}

void Course::start_at(Snapshot snapshot) {
  ranks_.together([&] {
    if (snapshot.state.empty()) {
      state_ = RowArray(setup_.space(), "run::state", setup_.initial.extents);
      copy_rows(setup_.space(), state_, setup_.initial);
    } else {
      state_ = setup_.from_host(std::exchange(snapshot.state, {}));
    }
  });
  now_ = std::move(snapshot);
}

double Course::speed_on_root(const std::function<double(StepCount&)>& find, StepCount& count) const {
  double speed = 0;
  StepCount own;
  ranks_.on_root([&] { speed = find(own); });
  count.parallel(ranks_.max(own.work), ranks_.max(own.parallel_depth));
  return ranks_.max(speed);
}

double Course::expected_speed() {
  if (!expected_speed_)
    expected_speed_ = speed_on_root(
        [&](StepCount& count) { return estimate_peak_speed(setup_, setup_.initial, 0, count); }, pilot_);
  return *expected_speed_;
}

/// A plan depends on the case and the snapshot alone, so that a resumed run comes to the same levels.
void Course::make_plan() {
  if (setup_.is_adaptive()) return plan_adaptively();
  if (!setup_.run.time.steps) {
    const bool refitted = now_.restarts > 0 || now_.grid.first_step > 0;
    schedule_ =
        make_schedule(setup_, now_, refitted ? allowed_speed(setup_, now_.grid) : expected_speed(), ranks_);
  } else {
    // With the steps given, looking ahead is worth its cost only for coarse levels that must stay stable.
    schedule_ =
        make_schedule(setup_, now_, ranks_.max(setup_.model->inspect(setup_.initial).fastest_wave), ranks_);
    if (schedule_.has_coarse_steppers) schedule_ = make_schedule(setup_, now_, expected_speed(), ranks_);
  }
  now_.method = plan().method;
  now_.window = plan().window;
}

void Course::plan_adaptively() {
  if (is_finished()) return adopt(make_schedule(setup_, now_, allowed_speed(setup_, now_.grid), ranks_));
  // Stepping goes on with the size that it had reached, unless the waves are too fast for that.
  const double speed = ranks_.max(setup_.model->inspect(state_).fastest_wave);
  const TimeGrid fresh = choose_time_grid(setup_, now_.step, time_after(0), speed);
  if (now_.window == 0 || now_.method == Method::mgrit) now_.grid = fresh;
  Schedule first = make_schedule(setup_, now_, speed, ranks_);
  if (!first.strategy) return adopt(std::move(first));

  const bool fits = first.plan.window == fresh.steps - fresh.first_step && !setup_.run.solver.window;
  const std::int64_t most_steps =
      fits ? std::numeric_limits<std::int64_t>::max() : setup_.run.solver.window.value_or(first.plan.window);
  stretch_.peak_speed = speed_on_root(
      [&](StepCount& count) {
        stretch_ = next_stretch(setup_, state_, time_after(0), most_steps, count);
        return stretch_.peak_speed;
      },
      look_ahead_);
  broadcast_plain(stretch_, ranks_);
  plan_stretch();
  if (schedule_.strategy) return;
  now_.grid = schedule_.plan.grid = fresh;
}

void Course::plan_stretch() {
  now_.grid = choose_time_grid(setup_, now_.step, time_after(0), stretch_.peak_speed);
  // A few steps more spare a last window that is too short to pay.
  const std::int64_t left = now_.grid.steps - now_.step;
  const std::int64_t steps = std::max<std::int64_t>(1, place_frame(now_.grid, stretch_.end).step - now_.step);
  constexpr std::int64_t fewest_steps = 16;
  adopt(make_schedule(setup_, now_, stretch_.peak_speed, ranks_,
                      left < steps + fewest_steps ? left : std::max(steps, fewest_steps)));
}

/// Later windows keep the first one's reason, and the warnings so far.
void Course::adopt(Schedule schedule) {
  if (!plan().levels.empty()) {
    schedule.plan.reason = schedule.plan.method == plan().method ? plan().reason : schedule.plan.reason;
    if (schedule.plan.warnings.empty()) schedule.plan.warnings = plan().warnings;
  }
  schedule_ = std::move(schedule);
  now_.method = plan().method;
  now_.window = plan().window;
}

void Course::plan_next_window() {
  retakes_ = 0;
  plan_adaptively();
}

void Course::retake_window(const Tally& lost, double cfl) {
  look_ahead_.parallel(lost.work, lost.critical_path);
  ++retakes_;
  stretch_.peak_speed = allowed_speed(setup_, now_.grid) * std::min(2.0, 1.05 * cfl / setup_.run.time.cfl);
  plan_stretch();
}

Window Course::next_window() const {
  Window window;
  window.first_step = now_.step;
  window.steps = std::min(plan().window, now_.grid.steps - now_.step);
  window.start_time = time_after(0);
  window.start = state_;
  window.frames_to_come = plan().frames - now_.frames;
  if (plan().is_adaptive && !schedule_.strategy) return window;
  if (plan().is_adaptive) window.cfl_limit = setup_.run.time.cfl;
  const auto first_after = [&](std::int64_t step) {
    return std::partition_point(schedule_.frames.begin(), schedule_.frames.end(),
                                [=](const Frame& frame) { return frame.due() <= step; });
  };
  window.frames.assign(first_after(now_.step), first_after(now_.step + window.steps));
  for (Frame& frame : window.frames) frame.step -= now_.step;
  return window;
}

void Course::add_tally(const Tally& window) {
  add_window(now_.tally, window);
  add_steps(now_.tally, std::exchange(look_ahead_, {}));
}

void Course::pass(const Passage& passage, Rows end_state) {
  now_.grid = schedule_.plan.grid = passage.grid;
  now_.step += passage.steps;
  now_.frames += passage.frames;
  copy_rows(setup_.space(), state_, end_state);
}

void Course::begin_again(const Tally& last_window, const std::function<bool()>& interrupted) {
  // The first pilot misled, so it is lost like the steps that followed it.
  StepCount lost = std::exchange(pilot_, {});
  lost.parallel(now_.tally.work + last_window.work - origin_.tally.work,
                now_.tally.critical_path + last_window.critical_path - origin_.tally.critical_path);
  const int restarts = now_.restarts + 1;
  // The first restart looks at every step. Later ones only correct it, and by steps that do not depend on
  // the method, so that all methods come to the same grid.
  double speed = speed_for_restart(setup_, now_.grid, restarts);
  start_at(origin_);
  const double start = origin_.state.empty() ? 0 : time_after(0);
  const auto measure = [&](StepCount& count) {
    return measure_peak_speed(setup_, state_, start, count, interrupted);
  };
  if (restarts == 1) speed = std::max(speed, speed_on_root(measure, lost));
  add_steps(now_.tally, lost);
  now_.grid = choose_time_grid(setup_, now_.step, start, speed);
  now_.restarts = restarts;
  make_plan();
}

}  // namespace chronoflux
