#pragma once

#include <chrono>
#include <map>
#include <string>

#include "kernels/interface/runtime.hpp"

namespace chronoflux {

/// Counts one rank's steps, in units of a fine step on the fine grid. A coarse step counts as one. A step on
/// a grid with fewer cells is less work in proportion, but no shorter a link in the critical path.
struct StepCount {
  double work = 0;
  double parallel_depth = 0;  ///< The ranks run these side by side, so the deepest counts.
  double serial_depth = 0;    ///< The ranks run these one after another, so they add up.

  void parallel(double steps, double depth) {
    work += steps;
    parallel_depth += depth;
  }
  void serial(double steps, double depth) {
    work += steps;
    serial_depth += depth;
  }
};

/// The seconds of each phase, and the space whose kernels they wait for.
struct Timers {
  Space space;
  std::map<std::string, double> seconds;
};

/// Times a phase, with its kernels, and names it for profilers. Phases of one name do not nest.
class Phase {
 public:
  Phase(Timers& timers, const std::string& name)
      : space_(timers.space),
        total_(timers.seconds[name]),
        region_("chronoflux::" + name),
        start_(std::chrono::steady_clock::now()) {}
  ~Phase() {
    space_.fence();
    total_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }
  Phase(const Phase&) = delete;
  Phase& operator=(const Phase&) = delete;

 private:
  const Space& space_;
  double& total_;
  ProfileRegion region_;
  std::chrono::steady_clock::time_point start_;
};

/// Where a method reports what it spends. Its phases are "guess", "relaxation", "restriction",
/// "coarse_solve" and "residual".
struct Effort {
  StepCount steps;
  Timers timers;
};

}  // namespace chronoflux
