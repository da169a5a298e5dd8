#pragma once

#include <memory>
#include <optional>

#include "mgrit/coarse_operator.hpp"
#include "mgrit/stopping.hpp"
#include "planning/setup.hpp"
#include "planning/snapshot.hpp"
#include "planning/time_grid.hpp"

namespace chronoflux {

/// A plan, with what it takes to carry it out.
struct Schedule {
  Plan plan;
  std::unique_ptr<Strategy> strategy;      ///< Null under sequential stepping.
  std::optional<Patience> patience;        ///< If MGRIT is to go on only while that is quicker.
  std::vector<Frame> frames;               ///< Those still to come.
  bool has_coarse_steppers = false;        ///< Whose stability depends on the peak speed.
  std::optional<std::string> instability;  ///< The warning for the first level that is past its stable range.
};

/// Plans the steps after the snapshot's, on its grid. A snapshot with a window keeps its method and window,
/// which a resumed run needs to give the same bits. An adaptive run chooses each window anew, with at most
/// `most_window` steps. Collective. Throws InputError.
Schedule make_schedule(const Setup& setup, const Snapshot& snapshot, double peak_speed,
                       const Communicator& communicator, std::int64_t most_window = std::int64_t{1} << 62U);

}  // namespace chronoflux
