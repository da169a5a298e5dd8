#pragma once

#include "kernels/plane/block_layout.hpp"
#include "kernels/stepping/step_method.hpp"

namespace chronoflux {

/// The passes of one Runge-Kutta stage over a plane. Each is a launch.
enum class StagePass {
  /// Only for a flux that needs the fastest wave of a whole time level.
  speeds,
  /// Takes the stage without a limiter, and marks the suspect cells.
  update,
  /// Takes it again, with the limiter, in the blocks that are near a mark.
  repair
};

/// Some rows of blocks, in each of a group of items that take the same step.
struct StageLaunch {
  StagePass pass;
  StepMethod method;
  BandedGrid grid;
  Blocks blocks;
  int first_row;
  int rows;
  int row_spacing;

  BandRows state;  ///< That the stage starts from.
  Rows start;      ///< Of the step.
  Rows to;         ///< Between the two axes, it holds the change along x.
  BandRows profiles;
  BandRows marks;  ///< A byte for each cell; they do not exist without a limiter.

  double time;  ///< Of the first item.
  double interval;
  double duration;
  double ratios[2];  ///< Δt / Δx and Δt / Δy.
  double aspect;     ///< Δy / Δx.
  double start_weight;

  Block<double> peak_speeds;   ///< Along each axis, for each team slot.
  Block<double> level_speeds;  ///< Along each axis, for each item.
};

/// `to` receives `from` plus as much of `corrections` as leaves each cell physical.
struct CorrectionLaunch {
  Rows to;
  Rows from;
  Rows corrections;
  bool positivity;
  double fine_ratios[2];
};

}  // namespace chronoflux
