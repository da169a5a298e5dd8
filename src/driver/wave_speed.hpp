#pragma once

#include <vector>

#include "driver/setup.hpp"

namespace chronoflux {

// The fastest wave of a run is seldom in its first state. These look ahead from `state` over `duration`, and
// give the same answer for any method, rank count and thread count.

/// Quick. A scalar law keeps to its initial range. A system takes a few steps on its own grid, which finds
/// the waves of its jumps, and runs to the end on a small grid, which finds their collisions.
double estimate_peak_speed(const Setup& setup, const std::vector<double>& state, double duration);

/// Steps through the whole duration on the run's own grid, unless `interrupted` says to stop.
double measure_peak_speed(const Setup& setup, const std::vector<double>& state, double duration,
                          const std::function<bool()>& interrupted);

}  // namespace chronoflux
