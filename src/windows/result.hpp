#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "planning/plan.hpp"

namespace chronoflux {

enum class Status { completed, converged, max_iterations, diverged, interrupted };

/// The status as results spell it.
const char* status_name(Status status);

struct Iterate {
  int iteration = 0;
  double residual = 0;
  double error = 0;  ///< NaN unless `solver.compare_sequential` is on.
};

/// Each iterate's absolute error on a sample of space and time, under `solver.compare_sequential`. A plane's
/// is the root mean square along y.
struct ErrorMap {
  std::vector<double> x;
  std::vector<double> t;
  std::vector<double> values;  ///< Shaped (iterate, t, x); NaN where not measured.
};

/// The same on every rank, apart from `seconds`.
struct Result {
  Plan plan;
  Status status = Status::completed;
  std::string message;  ///< Why the run failed, or that it fell back on stepping; else empty.
  int signal = 0;       ///< What `stop_requested` returned, if the run was interrupted.
  double peak_cfl = 0;
  int iterations = 0;  ///< Of the window that needed most.
  std::vector<Iterate> history;
  std::int64_t windows = 0;
  std::int64_t fallback_windows = 0;
  int restarts = 0;
  double work_ratio = 1;
  double critical_path_speedup = 1;
  /// "setup", "solve", "compare", "output" and "total"; MGRIT adds the parts of "solve":
  /// "guess", "relaxation", "restriction", "coarse_solve", "residual" and "fallback".
  std::map<std::string, double> seconds;
  std::vector<double> x;            ///< Cell centres along x.
  std::vector<double> final_state;  ///< One whole variable after another; empty on failure.
  std::vector<double> drift;        ///< Final minus initial integral of each variable; empty on failure.
  ErrorMap error_map;
  /// Under `tolerance: "discretization"`, MGRIT's estimate of each variable's mean absolute distance from a
  /// run on twice the cells; NaN where it could not tell. Else empty.
  std::vector<double> discretization_error;
  std::int64_t chunks = 0;  ///< Whose starts MGRIT iterates on, in the mean window.
  std::vector<double> y{};  ///< Cell centres along y; empty in one dimension.

  bool succeeded() const { return status == Status::completed || status == Status::converged; }
};

}  // namespace chronoflux
