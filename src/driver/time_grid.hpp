#pragma once

#include <cstdint>
#include <vector>

#include "driver/setup.hpp"
#include "driver/snapshot.hpp"

namespace chronoflux {

/// The steps from `first_step` at `first_time` to the end: as the case counts them, or as many as keep waves
/// of `peak_speed` under its CFL number. Throws InputError.
TimeGrid choose_time_grid(const Setup& setup, std::int64_t first_step, double first_time, double peak_speed);

/// The grid on which a resumed run goes on. Throws InputError unless the case is the snapshot's, or extends
/// it.
TimeGrid resumed_time_grid(const Setup& setup, const Snapshot& snapshot, double peak_speed);

/// The steps after `step` that are frames, ascending. Throws InputError.
std::vector<std::int64_t> frame_steps(const Case& run, const TimeGrid& grid, std::int64_t step);

}  // namespace chronoflux
