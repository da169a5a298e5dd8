#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <string>

#include "kernels/interface/runtime.hpp"

namespace chronoflux {

/// Counts one rank's steps, in units of a fine step on the fine grid. `Charges` prices all else. A step on a
/// grid with fewer cells is less work in proportion, but no shorter a link in the critical path.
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

/// Times a phase, with its kernels, and names it for profilers. Phases of one name do not nest, and one
/// without a name does nothing.
class Phase {
 public:
  Phase(Timers& timers, const char* name) : space_(timers.space), start_(std::chrono::steady_clock::now()) {
    if (name == nullptr) return;
    total_ = &timers.seconds[name];
    region_.emplace(std::string("chronoflux::") + name);
  }
  ~Phase() {
    if (total_ == nullptr) return;
    space_.fence();
    *total_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }
  Phase(const Phase&) = delete;
  Phase& operator=(const Phase&) = delete;

 private:
  const Space& space_;
  double* total_ = nullptr;
  std::optional<ProfileRegion> region_;
  std::chrono::steady_clock::time_point start_;
};

/// Where a method reports what it spends. Its phases are "guess", "relaxation", "restriction",
/// "coarse_solve" and "residual".
struct Effort {
  StepCount steps;
  Timers timers;
};

}  // namespace chronoflux
