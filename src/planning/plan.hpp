#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "case/case.hpp"

namespace chronoflux {

/// Equal steps from `first_step` to `steps`. A `first_step` above 0 follows steps of other sizes.
struct TimeGrid {
  std::int64_t first_step = 0;
  double first_time = 0;
  std::int64_t steps = 0;
  double end = 0;

  double step_size() const { return (end - first_time) / static_cast<double>(steps - first_step); }
  double time(std::int64_t step) const {
    if (step == steps) return end;
    return first_time + static_cast<double>(step - first_step) * (end - first_time) /
                            static_cast<double>(steps - first_step);
  }
};

struct LevelSummary {
  std::int64_t steps = 0;  ///< In one window.
  std::int64_t span = 1;   ///< Fine steps per step of this level.
  int cells = 0;           ///< Along x.
  double cfl = 0;
  std::string description;  ///< The scheme or coarse operator, in a few words.
  int cells_along_y = 0;    ///< 0 in one dimension.
};

/// Everything that is decided before the solve starts.
struct Plan {
  std::vector<std::string> variables;
  TimeGrid grid;
  Method method = Method::sequential;  ///< Never `automatic`.
  std::string reason;                  ///< Why `auto` chose the method; empty if the user did.
  std::string coarse_operator;         ///< Empty under sequential stepping.
  InitialGuess initial_guess = InitialGuess::automatic;
  std::vector<LevelSummary> levels;
  std::int64_t window = 0;
  std::int64_t frames = 0;  ///< All that the finished run holds, the initial one and resumed ones included.
  std::int64_t memory_bytes = 0;  ///< Predicted peak of one rank.
  double predicted_work_ratio = 1;
  double predicted_critical_path_speedup = 1;
  std::vector<std::string> warnings;
  /// Then the steps to come are only a guess, until the run ends with the true count in `grid.steps`.
  bool is_adaptive = false;
  int space_ranks = 1;
};

}  // namespace chronoflux
