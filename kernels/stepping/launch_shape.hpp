#pragma once

#include <cstdint>

#include "kernels/interface/model.hpp"
#include "kernels/stepping/step_method.hpp"

namespace chronoflux {

/// How a time level is cut for teams. With one tile, a team owns an item for all of its steps. With more,
/// each launch takes only as many steps as leave the owned cells untouched by what the halo lacks.
struct LaunchShape {
  int tiles = 1;
  int owned_cells = 0;  ///< Of each tile but the last.
  int halo = 0;
  std::int64_t steps_per_launch = 0;  ///< 0 for all.
  Extents workspace;                  ///< Shaped (team, row, entry).
};

/// The two shapes that one stepper may use. One that it never does has no workspace.
struct LaunchShapes {
  LaunchShape whole;
  LaunchShape tiled;
  std::int64_t tiled_below = 0;  ///< Batches of fewer items than this are tiled.
  std::int64_t tiled_items = 0;  ///< The most that one tiled launch takes.
};

LaunchShapes choose_launch_shapes(const Model& model, int cells, const StepMethod& method, int term_rows);

}  // namespace chronoflux
