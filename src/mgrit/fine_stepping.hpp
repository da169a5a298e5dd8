#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "kernels/interface/device_array.hpp"
#include "kernels/interface/model.hpp"
#include "mgrit/slab.hpp"
#include "parallel/neighbours.hpp"

namespace chronoflux {

/// Where a state first stopped being finite and physical.
struct BadCell {
  std::int64_t step = 0;
  int cell = 0;
};

/// Sequential stepping of one state with the fine scheme.
class FineStepping {
 public:
  FineStepping(const Model& model, const StepperSettings& settings);

  static std::int64_t bytes(const Model& model, const StepperSettings& settings);

  Stepper& stepper() { return *stepper_; }
  Rows state() const { return state_; }
  double step_size() const { return step_size_; }

  void set_step_size(double step_size) { step_size_ = step_size; }
  /// Later steps are counted from this time.
  void set_origin(double time) { origin_ = time; }
  double time_of(std::int64_t step) const { return origin_ + static_cast<double>(step) * step_size_; }

  /// The first of the rows is the state at that step.
  void start_from(Rows state, std::int64_t step);
  void advance_to(std::int64_t step) { advance_to(step, false); }
  /// The state a share of one step later, until the next call. `state()` stays as it is.
  Rows state_after(double step_share);

  /// Steps through the window from its chunk `first_chunk`, rank after rank, and overwrites the later rows of
  /// the slab's `points`. `state()` ends up at the slab's end. Returns the steps that this rank took.
  std::int64_t step_through(Rows points, const Slab& slab, std::int64_t first_chunk, Neighbours& neighbours);

  /// Finds the first step up to `last_step` that spoils `state()`, by bisection.
  std::optional<BadCell> find_bad_cell(std::int64_t last_step);

 private:
  /// With `keeps_start`, the other state is then the one that it started from.
  void advance_to(std::int64_t step, bool keeps_start);
  Batch next_steps(std::int64_t steps) const;

  const Model& model_;
  double step_size_;
  std::unique_ptr<Stepper> stepper_;
  RowArray state_;
  RowArray other_;
  double origin_ = 0;
  std::int64_t step_ = 0;
};

}  // namespace chronoflux
