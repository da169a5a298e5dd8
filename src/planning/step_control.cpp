#include "planning/step_control.hpp"

#include <algorithm>
#include <cmath>

#include "planning/stability.hpp"

namespace chronoflux {
namespace {

// A block doubles while the fastest wave changes by less than the first share in it, and halves above the
// second. So the steps stay within a few percent of the longest allowed.
constexpr double calm_change = 0.04;
constexpr double brisk_change = 0.12;
constexpr std::int64_t shortest_block = 8;
constexpr std::int64_t longest_block = 128;

}  // namespace

StepControl::StepControl(const Posed& posed, int cells, const TimeGrid& grid, std::int64_t step, double speed)
    : posed_(&posed),
      cells_(cells),
      grid_(grid),
      step_(step),
      start_speed_(speed),
      block_steps_(shortest_block) {
  if (!is_finished())
    replan(std::max(static_cast<double>(grid.steps - step), steps_needed(posed, time(), speed, cells)));
}

void StepControl::replan(double steps) {
  // Steps that hardly move the clock would never reach the end.
  has_failed_ = !(steps <= most_grid_steps / 16 * (1 - time() / grid_.end) + 1);
  if (!has_failed_) grid_ = {step_, time(), step_ + static_cast<std::int64_t>(steps), grid_.end};
}

std::optional<Frame> StepControl::frame_in_block(double time) const {
  Frame frame = place_frame(grid_, time);
  frame.step -= step_;
  return frame.due() <= block_steps() ? std::optional(frame) : std::nullopt;
}

bool StepControl::allows(double peak_speed, const Inspection& end) const {
  return end.first_bad_cell < 0 && !(posed_->problem.cfl(std::max(peak_speed, end.fastest_wave),
                                                         grid_.step_size(), cells_) > posed_->run.time.cfl);
}

bool StepControl::conclude(double peak_speed, const Inspection& end) {
  constexpr int most_retakes = 30;
  const Case& run = posed_->run;
  const bool is_sound = end.first_bad_cell < 0;
  const double peak = std::max(peak_speed, end.fastest_wave);
  const double cfl = posed_->problem.cfl(peak, grid_.step_size(), cells_);
  if (!allows(peak_speed, end)) {
    // What came suddenly is first approached in short blocks, whose steps need not be short too.
    constexpr double sudden_excess = 1.3;
    const bool is_sudden = !is_sound || cfl > sudden_excess * run.time.cfl;
    const bool was_long = block_steps() > shortest_block;
    block_steps_ = is_sudden ? shortest_block : std::max(shortest_block, block_steps_ / 2);
    if (is_sudden && was_long) return false;
    has_failed_ = ++retakes_ > most_retakes || (!is_sound && run.time.cfl > stable_cfl(run.scheme));
    // Steps that are far too long make waves of their own, so the speed that they found is not trusted far.
    const double factor = is_sound ? std::min(4.0, 1.05 * cfl / run.time.cfl) : 2;
    if (!has_failed_) replan(std::ceil(factor * static_cast<double>(grid_.steps - step_)));
    return false;
  }
  peak_cfl_ = std::max(peak_cfl_, cfl);
  retakes_ = 0;
  step_ += block_steps();
  if (is_finished()) return true;

  const double at_ends = std::max(start_speed_, end.fastest_wave);
  const double change = at_ends > 0 ? (end.fastest_wave - start_speed_) / at_ends : 0;
  const std::int64_t last_steps = block_steps_;
  if (std::abs(change) < calm_change) block_steps_ = std::min(longest_block, 2 * block_steps_);
  if (std::abs(change) > brisk_change) block_steps_ = std::max(shortest_block, block_steps_ / 2);
  // The next block will again meet faster waves than its ends show, such as those of a driven end. Waves that
  // gather speed will go on doing so.
  const double unseen = std::max(0.0, peak - at_ends);
  const double trend =
      std::max(0.0, change) * static_cast<double>(block_steps_) / static_cast<double>(last_steps);
  start_speed_ = end.fastest_wave;
  replan(steps_needed(*posed_, time(), (end.fastest_wave + unseen) * (1 + trend), cells_));
  return true;
}

}  // namespace chronoflux
