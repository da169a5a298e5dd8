#pragma once

#include <cstdint>
#include <memory>

#include "kernels/interface/device_array.hpp"
#include "kernels/interface/model.hpp"
#include "mgrit/effort.hpp"
#include "parallel/neighbours.hpp"

namespace chronoflux {

/// One rank's part of a level, which solves u[i] = Φ(u[i-1]) + g[i]. With a factor of 2:
///
///     node     0   1   2   3   4   5
///              C   F   C   F   C   F        two chunks, and a tail of one step
///
/// Node 0 is the window's start, or a copy of the left neighbour's last node.
struct Level {
  std::unique_ptr<Stepper> stepper;
  std::int64_t width = 0;
  int cells = 0;
  double step_work = 1;  ///< In fine steps.
  std::int64_t steps = 0;
  std::int64_t factor = 1;  ///< To the next level.
  std::int64_t chunks = 0;

  RowArray nodes;    ///< On level 0, the C-points alone.
  RowArray forcing;  ///< Row i is g[i + 1]. Level 0 has none.
  /// Only where the next level has fewer cells: the stepped C-points, and their image on that grid.
  RowArray propagated;
  RowArray restricted;
  bool ghost_is_stale = false;

  bool is_finest() const { return forcing.rows().stride == 0; }
  std::int64_t tail_steps() const { return steps - chunks * factor; }
  Rows c_points() const { return is_finest() ? nodes.rows() : nodes.rows().every(factor); }
};

/// Runs a batch whose chunks start at the level's C-points. If node 0 is stale, the neighbours' exchange
/// overlaps all chunks but the first.
void advance_chunks(Level& level, const Advance& batch, Neighbours& neighbours, StepCount& count);

/// Adds a row of `corrections` to each chunk's row of `points`, as far as that leaves the cells physical.
void add_corrections(Level& level, Rows points, Rows corrections);

}  // namespace chronoflux
