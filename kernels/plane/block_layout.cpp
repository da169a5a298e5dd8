#include "kernels/plane/block_layout.hpp"

#include <algorithm>

#include "kernels/stepping/step_cost.hpp"
#include "kernels/stepping/tile.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

// A CPU's block is long along x, where its vectors run, and its tiles stay in the second-level cache.
constexpr int cpu_block_width = 512;
constexpr int cpu_block_height = 16;
constexpr int cpu_repair_width = 64;
constexpr int cpu_lines_along_y = 64;
// With its border, a line of a GPU's block is one warp.
constexpr int gpu_block_side = 30;

int parts_of(int cells, int longest) {
  return std::max(1, std::min((cells - 1) / longest + 1, cells / thinnest_band));
}

/// Along x, a CPU's vectors run along one line.
Blocks cpu_blocks(const BandedGrid& grid, int width, int height, int threads) {
  Blocks blocks{parts_of(grid.nx, width), parts_of(grid.lines, height), 1, cpu_lines_along_y};
  // Threads get as many blocks each, unless those would be mostly halo.
  constexpr int least_height = 12;
  while (blocks.across * blocks.up % threads != 0 && grid.lines / (blocks.up + 1) >= least_height)
    ++blocks.up;
  return blocks;
}

/// A tile with its border gives each of a team's threads a cell, and fits the scratch memory.
Blocks gpu_blocks(const BandedGrid& grid, int side, std::int64_t scratch_cells) {
  Blocks blocks{parts_of(grid.nx, side), parts_of(grid.lines, side)};
  const CellBox largest = blocks.box(grid, 0, 0);
  const auto lines_for = [&](int cells) {
    return static_cast<int>(std::max<std::int64_t>(
        1, std::min<std::int64_t>(plane_team / (cells + 2), scratch_cells / (cells + 2 * most_ghosts))));
  };
  blocks.lines_along_x = lines_for(largest.width);
  blocks.lines_along_y = lines_for(largest.height);
  return blocks;
}

int tile_entries(const Blocks& blocks, const BandedGrid& grid) {
  const CellBox largest = blocks.box(grid, 0, 0);
  return std::max(std::min(blocks.lines_along_x, largest.height) * (largest.width + 2 * most_ghosts),
                  std::min(blocks.lines_along_y, largest.width) * (largest.height + 2 * most_ghosts));
}

}  // namespace

BlockLayout::BlockLayout(const Model& model, const StepperSettings& settings)
    : units(on_host ? team_slots(model.space()) : gpu().multiprocessors) {
  const BandedGrid grid = model.problem().grid(settings.cells);
  const int rows = model.step_kernel().rows;
  const int value_bytes = bytes_of(model.space().precision());
  const int forced = launch_overrides().tile_cells;
  const auto side = [=](int usual) { return forced > 0 ? forced : usual; };
  if (has_device_loops()) {
    const std::int64_t scratch_cells =
        on_host ? plane_team : scratch_capacity() / rows / value_bytes - row_entries(0, value_bytes);
    blocks = repair_blocks = gpu_blocks(grid, side(gpu_block_side), scratch_cells);
  } else {
    blocks = cpu_blocks(grid, side(cpu_block_width), side(cpu_block_height), units);
    repair_blocks = cpu_blocks(grid, side(cpu_repair_width), side(cpu_block_height), 1);
  }
  workspace = {
      team_slots(model.space()), rows,
      row_entries(std::max(tile_entries(blocks, grid), tile_entries(repair_blocks, grid)), value_bytes)};
  // A CPU's group stays in its caches, and a GPU's fills it several times over. Peers must exchange the same
  // items, whatever hardware each has.
  constexpr int units_of_a_peer = 32;
  const int ranks = model.problem().peers().size();
  const std::int64_t group_cells = std::int64_t{ranks > 1 ? units_of_a_peer * ranks : units} << 14U;
  group = std::max<std::int64_t>(1, group_cells / grid.all_cells());
  if (settings.most_items > 0) group = std::min(group, settings.most_items);
}

double BlockLayout::concurrency(std::int64_t items) const {
  return static_cast<double>(
      std::min<std::int64_t>(units, std::min(items, group) * blocks.across * blocks.up));
}

}  // namespace chronoflux
