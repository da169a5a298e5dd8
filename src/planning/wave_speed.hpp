#pragma once

#include <functional>

#include "mgrit/effort.hpp"
#include "planning/setup.hpp"

namespace chronoflux {

// The fastest wave of a run is seldom in its first state. These look ahead from `state` at `time` to the
// run's end, and give the same answer for any method, rank count and thread count.

/// By `quick_pilots`.
double estimate_peak_speed(const Setup& setup, Rows state, double time, StepCount& count);

/// Steps to the end on the run's own grid, unless `interrupted` says to stop.
double measure_peak_speed(const Setup& setup, Rows state, double time, StepCount& count,
                          const std::function<bool()>& interrupted);

/// Roughly, of an adaptive run from its initial state.
std::int64_t forecast_steps(const Setup& setup);

/// A stretch of time that equal steps suit.
struct Stretch {
  double peak_speed = 0;
  double end = 0;
};

/// For a window of an adaptive run, with at most so many steps. It looks ahead on a very small grid, since a
/// wrong answer costs only that window.
Stretch next_stretch(const Setup& setup, Rows state, double time, std::int64_t most_steps, StepCount& count);

}  // namespace chronoflux
