#pragma once

#include <vector>

namespace chronoflux {

/// How fast the hardware at hand takes steps, in the time of one step of sequential stepping.
struct Pace {
  double lone_team = 1;  ///< A step on one team.
  double when_full = 1;  ///< Each of very many steps at once.
};

/// Work that runs side by side, counted as `StepCount` does.
struct Part {
  double work = 0;
  double depth = 0;
  bool is_tiled = true;  ///< Or else each time level is one team's.
};

/// Parts that run one after another.
struct Parts : std::vector<Part> {
  void add(const Parts& more, int times = 1);

  double work() const;
  double depth() const;
  /// In steps of sequential stepping.
  double time(const Pace& pace) const;
};

/// What a method is expected to take on a window.
struct Forecast {
  Parts start;  ///< Up to the residual of iterate 0.
  Parts cycle;  ///< From there to each next residual.
  int iterations = 0;
  double gain_per_iteration = 1;  ///< By which the residual falls.

  Parts whole() const {
    Parts all = start;
    all.add(cycle, iterations);
    return all;
  }
};

}  // namespace chronoflux
