#include "kernels/stepping/launch_shape.hpp"

#include <algorithm>
#include <limits>

#include "kernels/numerics/fluxes/all.hpp"
#include "kernels/stepping/limiter.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

constexpr std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();

/// A tile's rows start on cache lines, but at different places in a page: rows that share their low address
/// bits compete for the same cache sets and stall each other's loads.
LaunchShape with_workspace(LaunchShape shape, std::int64_t cells, int rows) {
  const std::int64_t lines = (cells + row_lead + row_trail + 7) / 8;
  shape.pitch = 8 * (lines | 1);
  shape.workspace_doubles = shape.pitch * rows;
  return shape;
}

std::int64_t divided_up(std::int64_t total, std::int64_t part) { return (total + part - 1) / part; }

}  // namespace

LaunchShapes choose_launch_shapes(const Problem& problem, int cells, const StepMethod& method) {
  // A CPU tile fits the second-level cache with room to spare, and is long enough to repay a launch.
  constexpr std::int64_t cache_doubles = 48 * 1024;
  constexpr std::int64_t shortest_cpu_tile = 1024;
  constexpr std::int64_t longest_cpu_tile = 4096;
  constexpr std::int64_t shortest_gpu_tile = 128;
  // Up to here a GPU team is quicker alone than a launch for every step or two.
  constexpr int longest_lone_gpu_level = 1024;

  const int rows =
      rows_per_component * problem.components + common_rows + (problem.bed.empty() ? 0 : bed_rows);
  const LaunchShape whole = with_workspace({}, cells, rows);
  const int forced = launch_overrides().tile_cells;
  // A speed shared by the whole level, or a stencil as wide as the span, leaves tiles nothing to do alone.
  if (forced < 0 || Fluxes::needs_level_speed(method.flux) || method.matching != Matching::none)
    return {whole, {}, 0, 0};

  const bool limited = method.positivity;
  const int reach = method.integrator.stages * (method.ghosts + (limited ? limiter_reach : 0));
  const int teams = on_host ? team_slots() : back_end().concurrent_teams;
  std::int64_t tiles = 1;
  std::int64_t steps = 1;
  if (forced > 0) {
    tiles = divided_up(cells, forced);
    steps = 2;
  } else if (on_host) {
    tiles = divided_up(cells, std::clamp(cache_doubles / rows, shortest_cpu_tile, longest_cpu_tile));
    tiles =
        std::max(tiles, std::min<std::int64_t>(divided_up(tiles, teams) * teams, cells / shortest_cpu_tile));
    steps = std::max<std::int64_t>(1, cells / tiles / (64 * reach));
  } else if (cells > longest_lone_gpu_level) {
    const std::int64_t fitting = scratch_capacity() / rows - row_lead - row_trail - 2 * reach - 16;
    tiles = divided_up(cells, std::max(shortest_gpu_tile, std::min<std::int64_t>(fitting, cells / teams)));
  }
  const auto halo = static_cast<int>(steps * reach);
  if (tiles == 1 || halo > cells) return {whole, {}, 0, 0};

  const LaunchShape tiled =
      with_workspace({static_cast<int>(tiles), halo, steps}, divided_up(cells, tiles) + 2 * halo, rows);
  const bool always = forced > 0 || (on_host && whole.workspace_doubles > 2 * cache_doubles);
  const std::int64_t chunks = always ? divided_up(team_slots(), tiles) : teams - 1;
  if (always) return {{}, tiled, unlimited, chunks};
  return {whole, chunks > 0 ? tiled : LaunchShape{}, teams, chunks};
}

}  // namespace chronoflux
