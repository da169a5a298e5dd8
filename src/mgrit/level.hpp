#pragma once

#include <cstdint>
#include <memory>

#include "kernels/interface/device_array.hpp"
#include "kernels/interface/model.hpp"
#include "mgrit/effort.hpp"
#include "parallel/neighbours.hpp"

namespace chronoflux {

/// One rank's part of a level, which solves u[i] = Φ(u[i-1]) + g[i]: the paper's (31). With a factor of 2:
///
///     node     0   1   2   3   4   5
///              C   F   C   F   C   F        two chunks, and a tail of one step
///
/// Node 0 is the window's start, or a copy of the left neighbour's last node.
struct Level {
  std::unique_ptr<Stepper> stepper;
  int cells = 0;
  bool is_finest = false;
  double grid_share = 1;  ///< Its cells over the fine grid's.
  // In fine steps on a grid of its own size.
  double step_charge = 1;
  double item_charge = 0;
  double pass_charge = 0;
  double step_size = 0;
  double start_time = 0;  ///< Of node 0.
  std::int64_t steps = 0;
  std::int64_t factor = 1;  ///< To the next level.
  std::int64_t chunks = 0;

  RowArray nodes;    ///< On level 0, the C-points alone.
  RowArray forcing;  ///< Row i is g[i + 1]. Level 0 has none.
  /// Only where the next level has fewer cells: the stepped C-points, and their image on that grid.
  RowArray propagated;
  RowArray restricted;
  bool ghost_is_stale = false;

  std::int64_t tail_steps() const { return steps - chunks * factor; }
  Rows c_points() const { return (is_finest ? Rows(nodes) : nodes.every(factor)).first(chunks + 1); }

  /// With the forcing that a step reads, and the sample that it writes.
  double charge_per_step(const Batch& batch) const {
    return step_charge +
           pass_charge * ((batch.forcing.rows.exists() ? 1 : 0) + (batch.samples.rows.exists() ? 1 : 0));
  }

  /// A batch whose items start at the times of node `first`, and of every `spacing`-th after it.
  Batch batch_at(std::int64_t first, std::int64_t spacing) const {
    Batch batch;
    batch.clock.time = start_time + static_cast<double>(first) * step_size;
    batch.interval = static_cast<double>(spacing) * step_size;
    return batch;
  }
};

/// Runs a batch whose items start at the level's C-points. If node 0 is stale, the neighbours' exchange
/// overlaps all items but the first.
void advance_chunks(Level& level, const Batch& batch, Neighbours& neighbours, StepCount& count);

/// Adds a row of `corrections` to each row of `points`, as far as that leaves the cells physical.
void add_corrections(Level& level, Rows points, Rows corrections, StepCount& count);

}  // namespace chronoflux
