#pragma once

#include <cstdint>

#include "kernels/interface/model.hpp"
#include "kernels/stepping/tile.hpp"

namespace chronoflux {

/// How a time level is cut for teams. With one tile, a team owns a chunk for all of its steps. With more,
/// each launch takes only as many steps as leave the owned cells untouched by what the halo lacks.
struct LaunchShape {
  int tiles = 1;
  int halo = 0;
  std::int64_t steps_per_launch = 0;  ///< 0 for all.
  std::int64_t pitch = 0;             ///< Between the rows of a team's workspace.
  std::int64_t workspace_doubles = 0;
};

/// The two shapes that one stepper may use. One that it never does has no workspace.
struct LaunchShapes {
  LaunchShape whole;
  LaunchShape tiled;
  std::int64_t tiled_below = 0;   ///< Batches of fewer chunks than this are tiled.
  std::int64_t tiled_chunks = 0;  ///< The most that one tiled launch takes.
};

LaunchShapes choose_launch_shapes(const Problem& problem, int cells, const StepMethod& method);

}  // namespace chronoflux
