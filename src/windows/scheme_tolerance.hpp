#pragma once

#include <vector>

#include "mgrit/scheme_error.hpp"
#include "windows/window_solver.hpp"

namespace chronoflux {

/// `tolerance: "discretization"` for windows of one shape: the residuals that leave an iterate closer to
/// sequential stepping than that is to a run on twice the cells. docs/method.md gives the rule.
class SchemeTolerance {
 public:
  /// `iteration` is null on a rank with an empty slab.
  SchemeTolerance(const RunContext& context, const Slab& slab, Iteration* iteration, FineStepping& stepping);

  void start_window() {
    is_settled_ = false;
    is_guess_ = true;
  }
  /// Collective, after each relaxation. `residuals` are those of all ranks, and `peak_speed` is this rank's.
  Allowance allowance(const Differences& residuals, double peak_speed, StepCount& count);

  /// This window's part of each variable's mean error over the run, in the case's units. NaN unless an
  /// iterate came close enough to tell.
  std::vector<double> error_estimate() const;

 private:
  RunContext context_;
  Slab slab_;
  Iteration* iteration_;
  FineStepping& stepping_;
  std::unique_ptr<SchemeErrorProbe> probe_;
  double probe_steps_ = 0;
  Differences local_errors_;  ///< Of one run of the probe, on the mean.
  bool is_settled_ = false;
  bool is_guess_ = true;
};

}  // namespace chronoflux
