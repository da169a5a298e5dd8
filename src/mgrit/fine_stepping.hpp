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
  Rows state() const { return state_.rows(); }
  std::vector<double> host_state() const { return download(state_[0], width_); }

  void start_from(const std::vector<double>& state) { upload(state_[0], state); }
  void start_from(Rows state) { copy_rows(state_.rows(), state, {1, width_}); }
  void advance(std::int64_t steps);
  /// The state a share of one step later, on the host. `state()` stays as it is.
  std::vector<double> host_state_after(double step_share);

  /// Steps through the window from its chunk `first_chunk`, rank after rank, and overwrites the later rows of
  /// the slab's `points`. `state()` ends up at the slab's end. Returns the steps that this rank took.
  std::int64_t step_through(Rows points, const Slab& slab, std::int64_t first_chunk, Neighbours& neighbours);

  /// Finds the first of the next `steps` steps that spoils `state()`, counted from 1, by bisection.
  std::optional<BadCell> find_bad_cell(std::int64_t steps);

 private:
  const Model& model_;
  std::int64_t width_;
  std::unique_ptr<Stepper> stepper_;
  RowArray state_;
  RowArray other_;
};

}  // namespace chronoflux
