#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "mgrit/effort.hpp"
#include "mgrit/fine_stepping.hpp"
#include "planning/planner.hpp"
#include "windows/result.hpp"

namespace chronoflux {

struct Window {
  std::int64_t first_step = 0;
  std::int64_t steps = 0;
  double start_time = 0;
  Rows start;
  /// After the window's start and up to its end, with steps counted from its start. A solver that chooses its
  /// own steps has no use for these.
  std::vector<Frame> frames;
  std::int64_t frames_to_come = 0;  ///< In the whole run.
  /// A window with a larger CFL number will be taken again, and so must deliver no frames.
  double cfl_limit = std::numeric_limits<double>::infinity();
};

/// How far a window has taken a run.
struct Passage {
  TimeGrid grid;  ///< On which it goes on.
  std::int64_t steps = 0;
  std::int64_t frames = 0;
};

/// The same on every rank. Steps are counted from the window's start.
struct WindowReport {
  Status status = Status::completed;
  std::string failure;  ///< What went wrong with the iteration, also if stepping then finished the window.
  std::optional<BadCell> bad_cell;
  std::optional<std::int64_t> fallback_step;
  int signal = 0;
  Rows end_state;         ///< In the solver's memory, until its next window.
  double peak_speed = 0;  ///< With that of the end state, if it is sound.
  Tally tally;            ///< Of this window alone.
  /// From a solver that chose its own steps, even if they then failed. Other steps count from its end.
  std::optional<Passage> passage;
};

/// How a window's solver reaches the rest of the run. None of these throws, and none communicates in time but
/// `stop_signal`.
struct WindowHooks {
  /// Called on the first ranks in time, each with its band in the case's units, and collective among them.
  /// Empty if nobody wants the frames.
  std::function<void(double time, const LevelReader& band)> frame;
  std::function<void(const Iterate&)> iterate;
  std::function<int()> stop_signal;  ///< Collective.
};

/// What the solvers of one run share.
struct RunContext {
  const Setup& setup;
  const Schedule& schedule;
  const Communicator& communicator;
  const WindowHooks& hooks;
  Timers& timers;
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
