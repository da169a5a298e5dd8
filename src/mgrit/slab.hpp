#pragma once

#include <cstdint>

#include "kernels/interface/block.hpp"

namespace chronoflux {

/// How a method cuts a window of steps into chunks, and which of them it keeps on one rank.
struct Chunking {
  std::int64_t chunk_steps = 1;
  /// A rank's slab is a whole number of such groups of chunks, so that its ends are C-points of all levels.
  std::int64_t group = 1;
  /// Whether the window's last chunk is the tail even if it is whole, and so has no residual.
  bool always_tail = false;
  /// Whether several ranks may share a group, once every group and the tail have one.
  bool splits_groups = false;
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
  /// Only where groups are split: the ranks of this slab's group, and the first rank of the group before.
  Range group_ranks;
  int previous_leader = -1;

  bool is_empty() const { return rank >= working_ranks; }
  bool is_first() const { return rank == 0; }
  bool is_last() const { return rank == working_ranks - 1; }
  bool shares_group() const { return group_ranks.size() > 0; }
  bool has_later_chunks() const { return first_chunk + chunks < window_chunks; }
  /// With the tail, if it has one.
  std::int64_t relaxed_chunks() const { return chunks + (tail_steps > 0 ? 1 : 0); }
  /// The window's step at which one of the slab's chunks starts.
  std::int64_t step_of(std::int64_t chunk) const { return (first_chunk + chunk) * chunk_steps; }
  std::int64_t steps() const { return chunks * chunk_steps + tail_steps; }
};

Slab slab_of(std::int64_t window_steps, const Chunking& chunking, int rank, int ranks);

}  // namespace chronoflux
