#pragma once

#include <cstdint>

namespace chronoflux {

/// How a batch is cut for teams. With one tile, a team owns an item for all of its steps. With more, each
/// round takes only as many steps as the halo lasts.
struct LaunchShape {
  int tiles = 1;
  int owned_cells = 0;   ///< Of each tile.
  int longer_tiles = 0;  ///< The first so many own one cell more.
  int halo = 0;
  int widest_pass = 0;  ///< The cells of the longest loop of a stage.
  std::int64_t steps_per_round = 0;
  std::int64_t items_per_launch = 0;

  /// Of the longest tile with its halo.
  constexpr int longest() const { return owned_cells + (longer_tiles > 0 ? 1 : 0) + 2 * halo; }
};

/// A step, as far as its cost depends on the law, the scheme and the grid.
struct StepWork {
  int cells = 0;
  int stages = 1;
  double operations = 0;  ///< For one cell and step, roughly.
  int reach = 0;          ///< The cells of a halo that one step uses up; 0 if a level cannot be cut.
  int ghosts = 0;         ///< The part of that which goes before the first stage.
  int spare_halo = 0;     ///< That a halo needs besides.
  int shortest_tile = 1;
};

/// A CPU or a GPU, as one kernel finds it. A unit is a thread of the first, or a multiprocessor of the
/// second. A vector is the cells that one instruction works on: on a GPU, a warp's. Times are in cycles.
struct Hardware {
  int units = 1;
  int vector_cells = 1;
  int team_vectors = 1;             ///< That the largest team works on at once.
  int resident_vectors = 1;         ///< That a unit has registers for.
  std::int64_t resident_cells = 1;  ///< That a unit has fast memory for.
  int longest_tile = 1;             ///< That fits a team's fast memory, with its halo.
  double launch_cycles = 0;
  double round_cycles = 0;  ///< From one round to the next: on a GPU, another launch.
  double stage_cycles = 0;  ///< What a stage costs a team besides its operations.
  double issue_cycles = 1;  ///< From one operation to the next on a busy unit.
  double lone_cycles = 1;   ///< The same for a vector that has to wait for its own results.
};

/// Chooses the shape that a simple model of the hardware finds quickest.
class ShapeChooser {
 public:
  /// `most_items` of a batch are stepped at once, or if it is 0, as many as keep the hardware busy.
  /// `forced_tile_cells` is `LaunchOverrides::tile_cells`.
  ShapeChooser(const StepWork& work, const Hardware& hardware, std::int64_t most_items,
               int forced_tile_cells = 0);

  LaunchShape choose(std::int64_t items, std::int64_t steps) const;
  /// The model's time for a batch.
  double cycles(const LaunchShape& shape, std::int64_t items, std::int64_t steps) const;
  /// How many times quicker so many items take their steps than one team would, one after another.
  double concurrency(std::int64_t items) const;

  /// No shape has a longer tile.
  int longest_tile() const;
  /// How many items can wait between rounds.
  std::int64_t carried_items() const { return carried_items_; }
  /// How many teams with such tiles the hardware runs at once.
  std::int64_t resident_teams(int tile_cells) const;

 private:
  bool can_cut() const;
  LaunchShape cut(int tiles, std::int64_t steps_per_round, std::int64_t items, std::int64_t steps) const;
  LaunchShape forced_shape(std::int64_t items, std::int64_t steps) const;
  int team_vectors(int tile_cells) const;

  StepWork work_;
  Hardware hardware_;
  int forced_tile_cells_;
  std::int64_t carried_items_ = 0;
};

}  // namespace chronoflux
