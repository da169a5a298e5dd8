#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "driver/planner.hpp"
#include "driver/result.hpp"
#include "mgrit/effort.hpp"
#include "mgrit/fine_stepping.hpp"

namespace chronoflux {

/// The states that a window's solver takes and gives are in the kernels' units.
struct Window {
  std::int64_t first_step = 0;
  std::int64_t steps = 0;
  std::vector<double> start;
  std::vector<Frame> frames;  ///< After the window's start, and up to its end.
};

/// The same on every rank. Steps are counted from the window's start.
struct WindowReport {
  Status status = Status::completed;
  std::string failure;  ///< What went wrong with the iteration, also if stepping then finished the window.
  std::optional<BadCell> bad_cell;
  std::optional<std::int64_t> fallback_step;
  int signal = 0;
  std::vector<double> end_state;
  double peak_speed = 0;
  Tally tally;  ///< Of this window alone.
};

/// How a window's solver reaches the rest of the run. None of these throws or communicates but `stop_signal`.
struct WindowHooks {
  std::function<void(double time, std::vector<double> state)> frame;  ///< Called on rank 0.
  std::function<void(const Iterate&)> iterate;
  std::function<int()> stop_signal;  ///< Collective.
};

/// What the solvers of one run share.
struct RunContext {
  const Setup& setup;
  const Schedule& schedule;
  const Communicator& communicator;
  const WindowHooks& hooks;
  PhaseSeconds& seconds;
};

class WindowSolver {
 public:
  virtual ~WindowSolver() = default;
  /// Collective. Windows come in order.
  virtual WindowReport solve(const Window& window) = 0;
  virtual ErrorMap error_map() const { return {}; }
};

/// Both are collective.
std::unique_ptr<WindowSolver> make_sequential_solver(const RunContext& context);
std::unique_ptr<WindowSolver> make_mgrit_solver(const RunContext& context);

/// Gives every rank the cell that `owner` found.
std::optional<BadCell> share_bad_cell(const std::optional<BadCell>& found, int owner,
                                      const Communicator& communicator);

}  // namespace chronoflux
