#pragma once

#include <cstdint>
#include <vector>

#include "planning/plan.hpp"

namespace chronoflux {

/// Sums of squares of one iterate, over the windows so far. Entries may be NaN or infinite.
struct IterateSums {
  double residual = 0;
  double error = 0;
};

/// What the finished windows add up to.
struct Tally {
  std::vector<IterateSums> iterates;
  double residual_points = 0;
  double reference_squares = 0;
  double work = 0;           ///< In fine steps.
  double critical_path = 0;  ///< In fine steps.
  double peak_cfl = 0;
  std::int64_t windows = 0;
  std::int64_t fallback_windows = 0;
  /// Each variable's estimated mean error, under `tolerance: "discretization"`; else empty.
  std::vector<double> scheme_errors{};
};

/// A run between two windows: all that it needs to go on as if it had never stopped.
struct Snapshot {
  TimeGrid grid;
  int restarts = 0;  ///< Times that the run began again with more steps, to hold `time.cfl`.
  Method method = Method::sequential;
  std::int64_t window = 0;
  std::int64_t step = 0;
  std::int64_t frames = 0;    ///< Delivered so far.
  std::vector<double> state;  ///< At `step`, one whole variable after another.
  Tally tally;
};

}  // namespace chronoflux
