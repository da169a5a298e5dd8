#pragma once

#include <cstdint>

namespace chronoflux {

/// How a method cuts a window of steps into chunks, and which of them it keeps on one rank.
struct Chunking {
  std::int64_t chunk_steps = 1;
  /// A rank's slab is a whole number of such groups of chunks, so that its ends are C-points of all levels.
  std::int64_t group = 1;
  /// Whether the window's last chunk is the tail even if it is whole, and so has no residual.
  bool always_tail = false;
};

/// One rank's part of a window: whole chunks, and on the last working rank the tail of the remaining steps.
struct Slab {
  std::int64_t chunk_steps = 1;
  std::int64_t first_chunk = 0;
  std::int64_t chunks = 0;
  std::int64_t tail_steps = 0;
  std::int64_t window_chunks = 0;  ///< Whole chunks on all ranks.
  std::int64_t window_steps = 0;
  int rank = 0;
  int working_ranks = 1;  ///< Ranks from this one up have an empty slab.

  bool is_empty() const { return rank >= working_ranks; }
  bool is_first() const { return rank == 0; }
  bool is_last() const { return rank == working_ranks - 1; }
  /// The window's step at which one of the slab's chunks starts.
  std::int64_t step_of(std::int64_t chunk) const { return (first_chunk + chunk) * chunk_steps; }
  std::int64_t steps() const { return chunks * chunk_steps + tail_steps; }
};

Slab slab_of(std::int64_t window_steps, const Chunking& chunking, int rank, int ranks);

}  // namespace chronoflux
