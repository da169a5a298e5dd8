#include "planning/wave_speed.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/interface/row_operations.hpp"
#include "planning/stability.hpp"

namespace chronoflux {
namespace {

/// Steps in blocks, at a step size that follows the fastest wave so far. While that size holds, it takes ever
/// more blocks at once, so that the host seldom waits. If they turn out to need a new size it takes them
/// again one by one, so the result is that of single blocks.
class Pilot {
 public:
  Pilot(const Setup& setup, Rows start, double time, int cells, StepCount& count)
      : model_(*setup.model),
        count_(count),
        state_(setup.space(), "pilot::state", {1, model_.problem().components, cells}),
        next_(setup.space(), "pilot::next_state", state_.extents),
        cell_width_(model_.problem().length / cells),
        cfl_(std::clamp(setup.run.time.cfl, 0.4, 0.8)),
        end_(setup.run.time.end),
        duration_(end_ - time) {
    StepperSettings settings = for_one_item(setup.fine_settings(0));
    settings.cells = cells;
    // An unstable scheme's own growth is no wave.
    if (stable_cfl(settings.scheme) == 0) settings.scheme.integrator = Integrator::ssprk3;
    stepper_ = model_.make_stepper(settings);
    remap_rows(setup.space(), state_, start, CellShape::constant);
    assumed_ = peak_ = model_.inspect(state_).fastest_wave;
  }

  double run(std::int64_t most_blocks, const std::function<bool()>& interrupted) {
    // A thin film on a slope can outrun its own waves a million times.
    constexpr int most_retries = 48;
    constexpr std::int64_t most_at_once = 32;
    std::int64_t at_once = 1;
    for (int retries = 0;
         most_blocks > 0 && duration_ > 0 && assumed_ > 0 && retries <= most_retries && !interrupted();) {
      if (needs_new_size(assumed_)) {
        step_size_ = size_for(assumed_);
        at_once = 1;
      }
      const double steps_left = std::ceil(duration_ / step_size_);
      const auto whole_blocks =
          static_cast<std::int64_t>(std::min<double>((steps_left - 2) / block_steps, most_at_once));
      const std::int64_t blocks = std::max<std::int64_t>(1, std::min({at_once, most_blocks, whole_blocks}));
      const double steps = std::min<double>(block_steps, steps_left);
      const Inspection found = try_steps(blocks * static_cast<std::int64_t>(steps));
      const double speed = found.fastest_wave;
      const bool failed = found.first_bad_cell >= 0 || speed * step_size_ > 1.1 * cfl_ * cell_width_;
      if (blocks > 1 && (failed || needs_new_size(std::max(assumed_, speed)))) {
        at_once = 1;
        continue;
      }
      most_blocks -= blocks;
      if (failed) {
        assumed_ = speed > assumed_ && speed < 1.5 * assumed_ ? speed : 1.5 * assumed_;
        ++retries;
        continue;
      }
      retries = 0;
      // Waves that still gather speed would soon need a new size.
      at_once = speed > assumed_ ? 1 : 2 * blocks;
      peak_ = std::max(peak_, speed);
      assumed_ = std::max(assumed_, speed);
      for (std::int64_t block = 0; block < blocks; ++block) duration_ -= steps * step_size_;
      std::swap(state_, next_);
    }
    return peak_;
  }

 private:
  static constexpr int block_steps = 16;

  double size_for(double speed) const { return std::min(cfl_ * cell_width_ / speed, duration_); }
  bool needs_new_size(double speed) const {
    return step_size_ == 0 || std::abs(size_for(speed) / step_size_ - 1) > 0.01;
  }

  Inspection try_steps(std::int64_t steps) {
    Batch batch;
    batch.from = state_;
    batch.to = next_;
    batch.clock.time = end_ - duration_;
    batch.clock.steps = steps;
    batch.clock.step_size = step_size_;
    stepper_->advance(batch);
    count_.parallel(static_cast<double>(steps) * state_.extents.cells / model_.problem().cells,
                    static_cast<double>(steps));
    Inspection found = model_.inspect(next_);
    found.fastest_wave = std::max(stepper_->take_peak_speed(), found.fastest_wave);
    return found;
  }

  const Model& model_;
  StepCount& count_;
  std::unique_ptr<Stepper> stepper_;
  RowArray state_;
  RowArray next_;
  double cell_width_;
  double cfl_;
  double end_;
  double duration_;
  double step_size_ = 0;
  double assumed_ = 0;
  double peak_ = 0;
};

}  // namespace

double estimate_peak_speed(const Setup& setup, Rows state, double time, StepCount& count) {
  // These keep planning to a fraction of a second.
  constexpr int most_probed_cells = 1 << 16;
  constexpr std::int64_t most_pilot_blocks = 512;
  const Problem& problem = setup.model->problem();
  const double at_start = setup.model->inspect(state).fastest_wave;
  if (problem.components == 1) return at_start;

  const int probe_cells = std::min(problem.cells, most_probed_cells);
  const int pilot_cells = std::min(problem.cells, std::clamp(problem.cells / 4, 64, 256));
  const auto pilot = [&](int cells, std::int64_t most_blocks) {
    return Pilot(setup, state, time, cells, count).run(most_blocks, [] { return false; });
  };
  return std::max({at_start, probe_cells > pilot_cells ? pilot(probe_cells, 4) : 0,
                   pilot(pilot_cells, most_pilot_blocks)});
}

double measure_peak_speed(const Setup& setup, Rows state, double time, StepCount& count,
                          const std::function<bool()>& interrupted) {
  return Pilot(setup, state, time, state.extents.cells, count)
      .run(std::numeric_limits<std::int64_t>::max(), interrupted);
}

}  // namespace chronoflux
