#include "kernels/stepping/launch_shape.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace chronoflux {
namespace {

/// The passes of a stage also visit one cell beyond each end.
constexpr int border_cells = 2;
/// Tasks of one launch are counted in 32 bits.
constexpr std::int64_t most_tiles_in_launch = std::numeric_limits<int>::max();

std::int64_t divided_up(std::int64_t total, std::int64_t part) { return (total + part - 1) / part; }

/// The mean of ⌈x / width⌉ as x goes from `low` to `high`.
double mean_rounds(double low, double high, double width) {
  if (high <= low) return std::ceil(high / width);
  const auto integral = [&](double x) {
    const double whole = std::floor(x / width);
    return (whole + 1) * (x - 0.5 * whole * width);
  };
  return (integral(high) - integral(low)) / (high - low);
}

}  // namespace

ShapeChooser::ShapeChooser(const StepWork& work, const Hardware& hardware, std::int64_t most_items,
                           int forced_tile_cells)
    : work_(work), hardware_(hardware), forced_tile_cells_(forced_tile_cells) {
  // A law with dozens of variables gives up fast memory, rather than have tiles that are all halo.
  hardware_.longest_tile =
      std::max(hardware_.longest_tile, 8 * (work.reach + work.spare_halo + work.shortest_tile));
  if (!can_cut()) return;
  // With fewer rounds of teams, a launch would spend much of its time waiting for the last ones.
  constexpr std::int64_t rounds = 4;
  const std::int64_t teams = resident_teams(longest_tile());
  carried_items_ =
      divided_up(hardware.team_vectors > 1 ? rounds * teams : teams, divided_up(work.cells, longest_tile()));
  if (most_items > 0) carried_items_ = std::min(carried_items_, most_items);
}

bool ShapeChooser::can_cut() const {
  if (work_.reach == 0 || forced_tile_cells_ < 0) return false;
  return work_.cells >= std::max(work_.reach + work_.spare_halo, 2 * work_.shortest_tile);
}

int ShapeChooser::longest_tile() const {
  if (!can_cut()) return work_.cells;
  if (forced_tile_cells_ > 0) return forced_shape(1, 2).longest();
  return std::min(work_.cells, hardware_.longest_tile);
}

int ShapeChooser::team_vectors(int tile_cells) const {
  int vectors = 1;
  while (vectors < hardware_.team_vectors && vectors * hardware_.vector_cells < tile_cells) vectors *= 2;
  return vectors;
}

std::int64_t ShapeChooser::resident_teams(int tile_cells) const {
  std::int64_t teams = hardware_.resident_vectors / team_vectors(tile_cells);
  if (tile_cells <= hardware_.longest_tile) teams = std::min(teams, hardware_.resident_cells / tile_cells);
  return hardware_.units * std::max<std::int64_t>(1, teams);
}

LaunchShape ShapeChooser::cut(int tiles, std::int64_t steps_per_round, std::int64_t items,
                              std::int64_t steps) const {
  LaunchShape shape;
  shape.tiles = tiles;
  shape.owned_cells = work_.cells / tiles;
  shape.longer_tiles = work_.cells % tiles;
  shape.widest_pass = work_.cells + border_cells;
  shape.steps_per_round = steps;
  shape.items_per_launch = items;
  if (tiles == 1) return shape;
  shape.steps_per_round = std::min(steps, steps_per_round);
  shape.halo = static_cast<int>(shape.steps_per_round) * work_.reach + work_.spare_halo;
  shape.widest_pass = shape.longest() - 2 * work_.ghosts + border_cells;
  const std::int64_t most = shape.steps_per_round < steps ? carried_items_ : most_tiles_in_launch / tiles;
  shape.items_per_launch = std::min(items, most);
  return shape;
}

LaunchShape ShapeChooser::forced_shape(std::int64_t items, std::int64_t steps) const {
  const auto tiles = static_cast<int>(
      std::min<std::int64_t>(divided_up(work_.cells, forced_tile_cells_), work_.cells / work_.shortest_tile));
  return cut(tiles, 2 * work_.reach + work_.spare_halo <= work_.cells ? 2 : 1, items, steps);
}

double ShapeChooser::cycles(const LaunchShape& shape, std::int64_t items, std::int64_t steps) const {
  // A tile sheds a part of its halo before each stage.
  const double widest = shape.widest_pass;
  const double narrowest =
      shape.tiles > 1 ? shape.longest() + border_cells - 2 * (shape.halo - work_.spare_halo) : widest;
  const double vectors = mean_rounds(narrowest, widest, hardware_.vector_cells);
  const double rounds =
      mean_rounds(narrowest, widest, hardware_.vector_cells * team_vectors(shape.widest_pass));
  const double lone_step =
      rounds * work_.operations * hardware_.lone_cycles + work_.stages * hardware_.stage_cycles;
  const double busy_step = vectors * work_.operations * hardware_.issue_cycles;
  // Loading and storing a tile costs about this share of a stage's operations, and as much as its overhead.
  constexpr double share_for_copies = 0.15;
  const auto meetings = static_cast<double>(divided_up(steps, shape.steps_per_round));
  const double paid_steps = static_cast<double>(steps) + meetings * share_for_copies / work_.stages;
  // Warps that meet at barriers cannot hide all of each other's waits. On a CPU the two times are one.
  const double unhidden_share = hardware_.team_vectors > 1 ? 0.6 : 0;
  const auto group_cycles = [&](std::int64_t group) {
    const std::int64_t teams = group * shape.tiles;
    const auto waves = static_cast<double>(divided_up(teams, resident_teams(shape.widest_pass)));
    const auto teams_per_unit = static_cast<double>(divided_up(teams, hardware_.units));
    const double waiting = waves * lone_step;
    const double issuing = teams_per_unit * busy_step;
    return hardware_.launch_cycles + (meetings - 1) * hardware_.round_cycles +
           meetings * waves * hardware_.stage_cycles +
           paid_steps * (std::max(waiting, issuing) + unhidden_share * std::min(waiting, issuing));
  };
  const std::int64_t whole_groups = items / shape.items_per_launch;
  const std::int64_t rest = items % shape.items_per_launch;
  return static_cast<double>(whole_groups) * group_cycles(shape.items_per_launch) +
         (rest > 0 ? group_cycles(rest) : 0);
}

LaunchShape ShapeChooser::choose(std::int64_t items, std::int64_t steps) const {
  // A batch without steps still copies.
  steps = std::max<std::int64_t>(1, steps);
  LaunchShape best = cut(1, steps, items, steps);
  if (!can_cut()) return best;
  if (forced_tile_cells_ > 0) return forced_shape(items, steps);

  // The model leaves out the traffic between tiles, so they must win by a margin.
  constexpr double least_gain = 1.05;
  const int longest = longest_tile();
  double least = work_.cells <= longest ? cycles(best, items, steps) / least_gain
                                        : std::numeric_limits<double>::infinity();
  const std::int64_t fewest_tiles = std::max<std::int64_t>(2, work_.cells / longest);
  const auto consider = [&](std::int64_t tiles) {
    if (tiles < fewest_tiles || tiles > work_.cells / work_.shortest_tile) return;
    for (std::int64_t per_round = 1; per_round <= steps; per_round += 1 + per_round / 4) {
      const LaunchShape shape = cut(static_cast<int>(tiles), per_round, items, steps);
      if (shape.longest() > longest) return;
      const double cost = cycles(shape, items, steps);
      if (cost < least) {
        least = cost;
        best = shape;
      }
    }
  };
  // The counts that give each unit the same number of teams, and a spread of others.
  const std::int64_t together = std::min(items, carried_items_);
  const std::int64_t first_load = fewest_tiles * together / hardware_.units;
  for (std::int64_t load = first_load; load < first_load + 16; ++load)
    consider(load * hardware_.units / together);
  for (std::int64_t tiles = fewest_tiles; tiles <= work_.cells; tiles += 1 + tiles / 16) consider(tiles);
  return best;
}

double ShapeChooser::concurrency(std::int64_t items) const {
  // So many that the first launch does not count.
  constexpr std::int64_t steps = 64;
  const double alone = cycles(cut(1, steps, 1, steps), 1, steps);
  return std::max(1.0, static_cast<double>(items) * alone / cycles(choose(items, steps), items, steps));
}

}  // namespace chronoflux
