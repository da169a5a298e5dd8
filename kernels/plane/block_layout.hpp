#pragma once

#include "kernels/interface/model.hpp"
#include "kernels/plane/band.hpp"

namespace chronoflux {

/// The threads of a GPU's team. Several such teams share a multiprocessor, and fill each other's waits.
inline constexpr int plane_team = 128;

/// How a band is cut into blocks of nearly one size. A team takes a block through one stage: first along x
/// and then along y, each time a tile of several lines after another.
struct Blocks {
  int across = 1;
  int up = 1;
  int lines_along_x = 1;  ///< Of a tile.
  int lines_along_y = 1;

  KOKKOS_FORCEINLINE_FUNCTION CellBox box(const BandedGrid& grid, int column, int row) const {
    const auto start = [](int index, int cells, int parts) {
      return index * (cells / parts) + smaller(index, cells % parts);
    };
    const int x = start(column, grid.nx, across);
    const int y = start(row, grid.lines, up);
    return {x, y, start(column + 1, grid.nx, across) - x, start(row + 1, grid.lines, up) - y};
  }
};

/// The blocks that suit the hardware.
struct BlockLayout {
  BlockLayout(const Model& model, const StepperSettings& settings);

  /// How many times quicker so many items advance than on one team.
  double concurrency(std::int64_t items) const;

  Blocks blocks;
  /// Smaller where that pays, since most of them have nothing to repair.
  Blocks repair_blocks;
  int units;  ///< A CPU's threads, or a GPU's multiprocessors.
  Extents workspace;
  std::int64_t group;  ///< The most items that advance together.
};

}  // namespace chronoflux
