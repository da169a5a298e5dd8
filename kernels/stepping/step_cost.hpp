#pragma once

#include "kernels/interface/model.hpp"
#include "kernels/stepping/launch_shape.hpp"

namespace chronoflux {

/// The chooser for a stepper, told of its scheme and of the hardware that it runs on.
ShapeChooser shape_chooser(const Model& model, const StepperSettings& settings);

/// The entries of a workspace's row that holds a tile.
int row_entries(int tile_cells, int value_bytes);

}  // namespace chronoflux
