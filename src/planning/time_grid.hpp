#pragma once

#include <cstdint>
#include <vector>

#include "planning/posed.hpp"
#include "planning/snapshot.hpp"

namespace chronoflux {

/// Past this, a double cannot tell one step's number from the next.
inline constexpr double most_grid_steps = 0x1p53;

/// The equal steps from `first_time` to the end that keep waves of `peak_speed` under the case's CFL number,
/// on a grid of so many cells.
double steps_needed(const Posed& posed, double first_time, double peak_speed, int cells);

/// The steps from `first_step` at `first_time` to the end: as the case counts them, or as many as keep waves
/// of `peak_speed` under its CFL number. Throws InputError.
TimeGrid choose_time_grid(const Posed& posed, std::int64_t first_step, double first_time, double peak_speed);

/// The speed at which a grid has the case's CFL number.
double allowed_speed(const Posed& posed, const TimeGrid& grid);
/// The least that a run plans for when its waves have outrun a grid, for the first time or again.
double speed_for_restart(const Posed& posed, const TimeGrid& grid, int restarts);

/// The steps of a window of sequential stepping, unless the case says otherwise.
std::int64_t stepping_window(const Problem& problem);

/// The grid on which a resumed run goes on. Throws InputError unless the case is the snapshot's, or extends
/// it.
TimeGrid resumed_time_grid(const Posed& posed, const Snapshot& snapshot, double peak_speed);

/// The fewest steps that carry the initial data's contacts through `duration` without ripples.
double steps_for_contacts(const Posed& posed, double duration);

/// An output time. Its state is a short step from the one before, which leaves the run's own steps alone.
struct Frame {
  double time = 0;
  std::int64_t step = 0;
  double step_share = 0;  ///< From 0 up to 1.

  /// The first step of the run that is not before it.
  std::int64_t due() const { return step + (step_share > 0 ? 1 : 0); }
};

Frame place_frame(const TimeGrid& grid, double time);

/// To ask for more is to ask for every step.
inline constexpr std::int64_t most_frames = 10'000'000;

/// How many of a run's frames are found together. They take two time levels each.
std::int64_t frames_at_once(const Model& model, std::int64_t frames);

/// The frames after `step`, ascending. Throws InputError.
std::vector<Frame> frames_after(const Case& run, const TimeGrid& grid, std::int64_t step);

}  // namespace chronoflux
