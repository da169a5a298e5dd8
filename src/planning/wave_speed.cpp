#include "planning/wave_speed.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/interface/row_operations.hpp"
#include "planning/pilot.hpp"
#include "planning/step_control.hpp"

namespace chronoflux {
namespace {

/// One state on any grid, which takes the blocks that a pacer chooses.
class Trial {
 public:
  Trial(const Setup& setup, Rows start, int cells, StepCount& count)
      : model_(*setup.model),
        count_(count),
        stepper_(model_.make_stepper(for_one_item(pilot_settings(setup, cells)))),
        state_(setup.space(), "pilot::state", setup.problem.levels(1, cells)),
        next_(setup.space(), "pilot::next_state", state_.extents) {
    remap_levels(setup.space(), setup.problem, state_, start, false);
  }

  double speed() const { return model_.inspect(state_).fastest_wave; }

  /// Returns the block's fastest wave, if it stands.
  std::optional<double> take_block(Pacer& pacer) {
    Batch batch;
    batch.from = state_;
    batch.to = next_;
    batch.clock = pacer.next_block();
    stepper_->advance(batch);
    const auto steps = static_cast<double>(batch.clock.steps);
    count_.parallel(steps * model_.problem().grid_share(state_.extents.nx), steps);
    const Inspection end = model_.inspect(next_);
    const double peak = stepper_->take_peak_speed();
    if (!pacer.conclude(peak, end)) return std::nullopt;
    std::swap(state_, next_);
    return std::max(peak, end.fastest_wave);
  }

 private:
  const Model& model_;
  StepCount& count_;
  std::unique_ptr<Stepper> stepper_;
  RowArray state_;
  RowArray next_;
};

double peak_ahead(const Setup& setup, Rows state, double time, const PilotPlan& plan, StepCount& count,
                  const std::function<bool()>& interrupted = {}) {
  Trial trial(setup, state, plan.cells, count);
  const std::unique_ptr<Pilot> pilot = make_pilot(setup, plan, time, trial.speed());
  while (!pilot->is_done() && !(interrupted && interrupted())) trial.take_block(*pilot);
  return pilot->peak_speed();
}

/// Takes adaptive steps on a very small grid for as long as `goes_on(time, speed)` says, which hears of each
/// block that stands.
void follow_waves(const Setup& setup, Rows start, double time, StepCount& count,
                  const std::function<bool(double, double)>& goes_on) {
  const int cells = setup.problem.cells_for_at_least(
      setup.problem.plane ? small_plane_cells : std::clamp(setup.problem.cells / 16, 32, 128));
  Trial trial(setup, start, cells, count);
  StepControl control(setup, cells, {0, time, 1, setup.run.time.end}, 0, trial.speed());
  while (!control.is_done()) {
    const std::optional<double> peak = trial.take_block(control);
    if (peak && !goes_on(control.time(), *peak)) return;
  }
}

}  // namespace

double estimate_peak_speed(const Setup& setup, Rows state, double time, StepCount& count) {
  double peak = setup.model->inspect(state).fastest_wave;
  for (const PilotPlan& plan : quick_pilots(setup.problem))
    peak = std::max(peak, peak_ahead(setup, state, time, plan, count));
  return peak;
}

double measure_peak_speed(const Setup& setup, Rows state, double time, StepCount& count,
                          const std::function<bool()>& interrupted) {
  return peak_ahead(setup, state, time, {setup.problem.cells}, count, interrupted);
}

std::int64_t forecast_steps(const Setup& setup) {
  // Even a small plane takes too long to be run for so rough a figure.
  if (setup.problem.plane)
    return choose_time_grid(setup, 0, 0, setup.model->inspect(setup.initial).fastest_wave).steps;
  StepCount count;
  double steps = 1;
  double time = 0;
  follow_waves(setup, setup.initial, 0, count, [&](double reached, double speed) {
    steps += setup.cfl(speed, reached - std::exchange(time, reached)) / setup.run.time.cfl;
    return count.parallel_depth < most_pilot_steps;
  });
  return std::llround(std::min(most_grid_steps, time > 0 ? steps * setup.run.time.end / time : 1));
}

Stretch next_stretch(const Setup& setup, Rows state, double time, std::int64_t most_steps, StepCount& count) {
  // MGRIT gains more on a longer window, which is worth this many times the steps that the waves need.
  constexpr double most_waste = 1.5;
  constexpr double shortest_window = 512;
  // A small grid rounds off the peaks, and most of all those of fronts that run onto dry ground.
  const Problem& problem = setup.model->problem();
  const double margin = keeps_initial_range(problem) ? 1 : (problem.survey.has_void ? 1.3 : 1.06);
  Stretch stretch{setup.model->inspect(state).fastest_wave, time};
  if (time == 0 && !keeps_initial_range(problem)) {
    stretch.peak_speed =
        std::max(stretch.peak_speed, peak_ahead(setup, state, time, {probed_cells(problem), 16}, count));
  }
  const auto steps_at = [&](double speed, double duration) {
    return setup.cfl(speed, duration) / setup.run.time.cfl;
  };
  double needed = 0;
  follow_waves(setup, state, time, count, [&](double reached, double speed) {
    const double peak =
        keeps_initial_range(problem) ? stretch.peak_speed : std::max(stretch.peak_speed, margin * speed);
    needed += steps_at(margin * speed, reached - stretch.end);
    const double steps = steps_at(peak, reached - time);
    if (stretch.end > time && steps > std::max(shortest_window, most_waste * needed)) return false;
    stretch = {peak, reached};
    return steps < static_cast<double>(most_steps);
  });
  // If the small grid fails at once, the window will say why.
  if (stretch.end == time) stretch.end = setup.run.time.end;
  return stretch;
}

}  // namespace chronoflux
