#include "mgrit/slab.hpp"

#include <algorithm>

namespace chronoflux {
namespace {

/// Part n of so many nearly equal parts. The first ones are the longer.
Range part_of(std::int64_t total, std::int64_t parts, std::int64_t n) {
  const auto start = [&](std::int64_t part) {
    return part * (total / parts) + std::min(part, total % parts);
  };
  return {start(n), start(n + 1)};
}

/// Gives the tail a rank, and each group its share of the others.
void split_groups(Slab& slab, std::int64_t group, int ranks) {
  const std::int64_t chunks = slab.window_chunks;
  const std::int64_t whole_groups = chunks / group;
  const std::int64_t rest = chunks % group;
  const std::int64_t for_chunks = std::min<std::int64_t>(ranks - 1, chunks);
  const std::int64_t for_rest =
      std::min((rest * for_chunks + chunks - 1) / chunks, for_chunks - whole_groups);
  slab.working_ranks = static_cast<int>(for_chunks + 1);
  if (slab.is_empty()) return;
  if (slab.is_last()) {
    slab.first_chunk = chunks;
    return;
  }
  const auto ranks_of = [&](std::int64_t index) {
    return index < whole_groups ? part_of(for_chunks - for_rest, whole_groups, index)
                                : Range{for_chunks - for_rest, for_chunks};
  };
  std::int64_t index = 0;
  while (ranks_of(index).end <= slab.rank) ++index;
  slab.group_ranks = ranks_of(index);
  if (index > 0) slab.previous_leader = static_cast<int>(ranks_of(index - 1).first);
  const Range own = part_of(index < whole_groups ? group : rest, slab.group_ranks.size(),
                            slab.rank - slab.group_ranks.first);
  slab.first_chunk = index * group + own.first;
  slab.chunks = own.size();
}

void share_whole_groups(Slab& slab, std::int64_t group, int ranks) {
  const std::int64_t groups = slab.window_chunks / group;
  slab.working_ranks = static_cast<int>(std::clamp<std::int64_t>(groups, 1, ranks));
  if (slab.is_empty()) return;
  // The first ranks take the odd groups, since the last one has the remainder.
  const Range own = part_of(groups, slab.working_ranks, slab.rank);
  slab.first_chunk = own.first * group;
  slab.chunks = slab.is_last() ? slab.window_chunks - slab.first_chunk : own.size() * group;
}

}  // namespace

Slab slab_of(std::int64_t window_steps, const Chunking& chunking, int rank, int ranks) {
  Slab slab;
  slab.chunk_steps = chunking.chunk_steps;
  slab.window_steps = window_steps;
  slab.window_chunks = (window_steps - (chunking.always_tail ? 1 : 0)) / chunking.chunk_steps;
  slab.rank = rank;
  const std::int64_t begun_groups = (slab.window_chunks + chunking.group - 1) / chunking.group;
  if (chunking.splits_groups && begun_groups > 0 && ranks > begun_groups) {
    split_groups(slab, chunking.group, ranks);
  } else {
    share_whole_groups(slab, chunking.group, ranks);
  }
  if (slab.is_last()) slab.tail_steps = window_steps - slab.window_chunks * chunking.chunk_steps;
  return slab;
}

}  // namespace chronoflux
