#include "kernels/stepping/launch_shape.hpp"

#include <algorithm>
#include <limits>

#include "kernels/numerics/fluxes/all.hpp"
#include "kernels/stepping/limiter.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

constexpr std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();

std::int64_t divided_up(std::int64_t total, std::int64_t part) { return (total + part - 1) / part; }

}  // namespace

LaunchShapes choose_launch_shapes(const Model& model, int cells, const StepMethod& method, int term_rows) {
  // A CPU tile fits the second-level cache with room to spare, and is long enough to repay a launch.
  constexpr std::int64_t cache_bytes = 384 * 1024;
  constexpr std::int64_t shortest_cpu_tile = 1024;
  constexpr std::int64_t longest_cpu_tile = 4096;
  constexpr std::int64_t shortest_gpu_tile = 128;
  // Up to here a GPU team is quicker alone than a launch for every step or two.
  constexpr int longest_lone_gpu_level = 1024;

  const int rows = plain_rows(model.problem().components) + term_rows;
  const int bytes = bytes_of(model.space().precision());
  const int slots = team_slots(model.space());
  // A tile's rows start on cache lines, but at different places in a page: rows that share their low address
  // bits compete for the same cache sets and stall each other's loads.
  const auto workspace_for = [&](std::int64_t length) {
    const std::int64_t entries = length + row_lead(bytes) + row_trail(bytes);
    const int line = 64 / bytes;
    return Extents{
        slots, rows,
        static_cast<int>(host_vector_width > 1 ? line * (divided_up(entries, line) | 1) : entries)};
  };
  LaunchShapes shapes;
  shapes.whole.owned_cells = cells;
  shapes.whole.workspace = workspace_for(cells);
  const int forced = launch_overrides().tile_cells;
  // A speed shared by the whole level, or a stencil as wide as the span, leaves tiles nothing to do alone.
  if (forced < 0 || Fluxes::dissipation(method.flux) == Dissipation::level_fastest ||
      method.matching != Matching::none)
    return shapes;

  const bool limited = method.positivity;
  const int reach = method.stages * (method.ghosts + (limited ? limiter_reach : 0));
  const int teams = on_host ? slots : gpu().multiprocessors;
  std::int64_t tiles = 1;
  std::int64_t steps = 1;
  if (forced > 0) {
    tiles = divided_up(cells, forced);
    steps = 2;
  } else if (on_host) {
    tiles = divided_up(cells, std::clamp(cache_bytes / bytes / rows, shortest_cpu_tile, longest_cpu_tile));
    tiles =
        std::max(tiles, std::min<std::int64_t>(divided_up(tiles, teams) * teams, cells / shortest_cpu_tile));
    steps = std::max<std::int64_t>(1, cells / tiles / (64 * reach));
  } else if (cells > longest_lone_gpu_level) {
    const std::int64_t fitting =
        scratch_capacity() / bytes / rows - row_lead(bytes) - row_trail(bytes) - 2 * reach - 16;
    tiles = divided_up(cells, std::max(shortest_gpu_tile, std::min<std::int64_t>(fitting, cells / teams)));
  }
  const auto halo = static_cast<int>(steps * reach);
  if (tiles == 1 || halo > cells) return shapes;

  LaunchShape& tiled = shapes.tiled;
  tiled.owned_cells = static_cast<int>(divided_up(cells, tiles));
  tiled.tiles = static_cast<int>(divided_up(cells, tiled.owned_cells));
  tiled.halo = halo;
  tiled.steps_per_launch = steps;
  tiled.workspace = workspace_for(tiled.owned_cells + 2 * halo);
  const bool always = forced > 0 || (on_host && shapes.whole.workspace.width() * bytes > 2 * cache_bytes);
  shapes.tiled_items = always ? divided_up(slots, tiles) : teams - 1;
  shapes.tiled_below = always ? unlimited : teams;
  if (always) shapes.whole = {};
  if (shapes.tiled_items == 0) shapes.tiled = {};
  return shapes;
}

}  // namespace chronoflux
