#pragma once

// A pilot runs ahead of a run with equal steps, to find its fastest wave.

#include <memory>
#include <vector>

#include "planning/pacer.hpp"

namespace chronoflux {

class Pilot : public Pacer {
 public:
  double peak_speed() const { return peak_; }

 protected:
  double peak_ = 0;
};

struct PilotPlan {
  int cells = 0;
  double most_steps = most_grid_steps;
};

/// Without forcing, a scalar law keeps to its initial range, and needs no pilot.
inline bool keeps_initial_range(const Problem& problem) {
  return problem.components == 1 && !problem.is_forced();
}

/// These keep planning to a fraction of a second.
inline int probed_cells(const Problem& problem) {
  return problem.cells_for_at_least(problem.plane ? 1 << 7 : 1 << 16);
}
inline constexpr double most_pilot_steps = 8192;

/// A plane's small grids have so many cells each way.
inline constexpr int small_plane_cells = 64;

/// A few steps on the run's own grid, which find the waves of its jumps, and a run to the end on a small
/// grid, which finds their collisions.
std::vector<PilotPlan> quick_pilots(const Problem& problem);

StepperSettings pilot_settings(const Posed& posed, int cells);

/// For a state at `time` on the plan's grid, whose fastest wave is `speed`.
std::unique_ptr<Pilot> make_pilot(const Posed& posed, const PilotPlan& plan, double time, double speed);

}  // namespace chronoflux
