#include "mgrit/slab.hpp"

#include <algorithm>

namespace chronoflux {

Slab slab_of(std::int64_t window_steps, const Chunking& chunking, int rank, int ranks) {
  Slab slab;
  slab.chunk_steps = chunking.chunk_steps;
  slab.window_steps = window_steps;
  slab.window_chunks = (window_steps - (chunking.always_tail ? 1 : 0)) / chunking.chunk_steps;
  slab.rank = rank;
  const std::int64_t groups = slab.window_chunks / chunking.group;
  slab.working_ranks = static_cast<int>(std::clamp<std::int64_t>(groups, 1, ranks));
  if (slab.is_empty()) return slab;

  // The first ranks take the odd groups, since the last one has the remainder.
  const std::int64_t share = groups / slab.working_ranks;
  const std::int64_t odd = groups % slab.working_ranks;
  slab.first_chunk = (rank * share + std::min<std::int64_t>(rank, odd)) * chunking.group;
  if (slab.is_last()) {
    slab.chunks = slab.window_chunks - slab.first_chunk;
    slab.tail_steps = window_steps - slab.window_chunks * chunking.chunk_steps;
  } else {
    slab.chunks = (share + (rank < odd ? 1 : 0)) * chunking.group;
  }
  return slab;
}

}  // namespace chronoflux
