#pragma once

#include "planning/pacer.hpp"

namespace chronoflux {

/// Chooses adaptive steps. They come in blocks of equal ones, so that tiles need not agree on a speed at each
/// step, and the host waits only once for a block. A block whose waves break `time.cfl` is taken again.
/// At any moment, the plan is a grid of equal steps from the block's start to the run's end.
class StepControl final : public Pacer {
 public:
  /// For a state on so many cells, at a step of a grid, whose fastest wave is `speed`.
  StepControl(const Posed& posed, int cells, const TimeGrid& grid, std::int64_t step, double speed);

  const TimeGrid& grid() const { return grid_; }
  /// Where the next block starts.
  std::int64_t step() const { return step_; }
  double time() const { return grid_.time(step_); }
  bool is_finished() const { return step_ == grid_.steps; }
  /// No shorter step will help. The grid is still that of the last try.
  bool has_failed() const { return has_failed_; }
  /// Of the blocks that stand.
  double peak_cfl() const { return peak_cfl_; }

  /// Whether a block stands so far, with the arguments of `conclude`.
  bool allows(double peak_speed, const Inspection& end) const;

  bool is_done() const override { return is_finished() || has_failed_; }
  Clock next_block() const override { return {time(), block_steps(), grid_.step_size()}; }
  std::optional<Frame> frame_in_block(double time) const override;
  bool conclude(double peak_speed, const Inspection& end) override;

 private:
  std::int64_t block_steps() const { return std::min(block_steps_, grid_.steps - step_); }
  void replan(double steps);

  const Posed* posed_;
  int cells_;
  TimeGrid grid_;
  std::int64_t step_;
  double start_speed_;
  std::int64_t block_steps_;
  int retakes_ = 0;
  bool has_failed_ = false;
  double peak_cfl_ = 0;
};

}  // namespace chronoflux
