#pragma once

#include <memory>

#include "characteristic/correction.hpp"

namespace chronoflux {

/// A slab's states, with a row for each chunk. The grids of a nested guess borrow the fine grid's.
/// A tail has a row of `ends`, and its own `samples`.
struct ChunkRows : Relaxed {
  Rows changes;
  Rows spare;  ///< As many rows as one chunk has samples.

  ChunkRows with_cells(int cells) const {
    ChunkRows narrow = *this;
    for (Rows* rows :
         {&narrow.points, &narrow.ends, &narrow.early, &narrow.changes, &narrow.samples, &narrow.spare})
      *rows = rows->with_cells(cells);
    return narrow;
  }
};

/// Relaxation and correction of a slab's chunks on one grid. The working ranks call each function together.
class Chunks {
 public:
  Chunks(const Model& model, const Design& design, const Slab& slab, const ChunkRows& rows, Stepper& stepper,
         Neighbours& neighbours, Effort& effort);

  /// Every C-point is new.
  void begin(double start_time);
  /// Steps across the chunks whose start has changed, and the tail.
  void relax();
  /// Moves the C-points after the window's chunk `first`, whose start counts as exact. Returns the slab's
  /// chunks that were corrected.
  Range correct(std::int64_t first, const ShockFilter& filter);

  /// The chunks from here on start from a state that has changed since they were stepped.
  std::int64_t first_stale() const { return first_stale_; }

 private:
  Batch batch_from_step(std::int64_t step) const;
  void complete_samples(Range chunks);

  Design design_;
  Slab slab_;
  ChunkRows rows_;
  Space space_;
  Stepper& stepper_;
  Neighbours& neighbours_;
  Effort& effort_;
  Correction correction_;
  DeviceArray<Clock> clocks_;  ///< Only where the window's first chunk is shorter.
  double start_time_ = 0;
  std::int64_t first_stale_ = 0;
};

}  // namespace chronoflux
