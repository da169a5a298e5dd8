#pragma once

#include <memory>
#include <optional>

#include "driver/setup.hpp"
#include "driver/snapshot.hpp"
#include "driver/time_grid.hpp"
#include "mgrit/coarse_operator.hpp"

namespace chronoflux {

/// A plan, with what it takes to carry it out.
struct Schedule {
  Plan plan;
  std::unique_ptr<Strategy> strategy;  ///< Null under sequential stepping.
  std::vector<Frame> frames;           ///< Those still to come.
};

/// Plans the steps after the snapshot's, on its grid. A snapshot with a window keeps its method and window,
/// which a resumed run needs to give the same bits. Collective. Throws InputError.
Schedule make_schedule(const Setup& setup, const Snapshot& snapshot, double peak_speed,
                       const Communicator& communicator);

}  // namespace chronoflux
