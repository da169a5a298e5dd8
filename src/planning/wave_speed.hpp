#pragma once

#include <functional>

#include "mgrit/effort.hpp"
#include "planning/setup.hpp"

namespace chronoflux {

// The fastest wave of a run is seldom in its first state. These look ahead from `state` at `time` to the
// run's end, and give the same answer for any method, rank count and thread count.

/// Quick. A scalar law keeps to its initial range. A system takes a few steps on its own grid, which finds
/// the waves of its jumps, and runs to the end on a small grid, which finds their collisions.
double estimate_peak_speed(const Setup& setup, Rows state, double time, StepCount& count);

/// Steps to the end on the run's own grid, unless `interrupted` says to stop.
double measure_peak_speed(const Setup& setup, Rows state, double time, StepCount& count,
                          const std::function<bool()>& interrupted);

}  // namespace chronoflux
