// The third level where ranks outnumber the groups, and a rank holds a part of one. The group's first rank,
// its leader, holds its long map. Each sum is formed in the same order as on one rank.

#include "characteristic/correction.hpp"

namespace chronoflux {

/// The characteristics are followed backward, so from rank to rank toward the leader. The group's end state
/// goes with them.
void Correction::join_shared_group(const Relaxed& relaxed, const ShockFilter& filter) {
  const Rows shifts = group_maps_.maps().shifts;
  const bool ends_group = slab_.rank + 1 == slab_.group_ranks.end;
  const Rows end = ends_group ? relaxed.ends.item(slab_.chunks - 1) : group_sources_.with_cells(line_.cells);
  if (!ends_group) {
    neighbours_.receive_from(slab_.rank + 1, shifts);
    neighbours_.receive_from(slab_.rank + 1, end);
  }
  join_shifts(space_, line_, shifts, chunk_maps_.maps().shifts, slab_.chunks, !ends_group);
  charge(design_.charges.link * static_cast<double>(slab_.chunks), design_.group_charge());
  if (slab_.rank > slab_.group_ranks.first) {
    neighbours_.send_to(slab_.rank - 1, shifts);
    neighbours_.send_to(slab_.rank - 1, end);
    return;
  }
  complete(group_maps_, relaxed.points, end, {0, 1}, relaxed.peak_speeds, filter);
  charge(design_.charges.map, 0);
}

void Correction::sweep_shared_group(Sweep sweep, std::int64_t first) {
  const Range group = own_group();
  const bool is_leader = slab_.rank == slab_.group_ranks.first;
  const bool has_next = group.end < slab_.window_chunks;
  const bool continues = !is_leader && first < slab_.first_chunk;
  const double step = design_.coarse_step_charge(sweep.maps.shape.taps);
  const auto along_group = [&](Sweep part, bool hands_on) {
    if (continues) {
      neighbours_.receive(message_);
      part.entering = message_;
    }
    if (hands_on) part.leaving = message_;
    transport_.sweep(part);
    if (hands_on) neighbours_.send(message_);
    charge(step * static_cast<double>(part.range.size()), step * static_cast<double>(group.size()));
  };
  sweep.length = slab_.chunks;

  // What the group's own residuals leave goes to the next leader, and so does the image of what enters it.
  if (has_next) {
    Sweep own = sweep;
    own.errors = {};
    along_group(own, true);
  }
  if (is_leader && first < group.first) {
    neighbours_.receive(group_errors_);
    if (first < group.first - design_.group) {
      neighbours_.receive_from(slab_.previous_leader, message_);
      combine_rows(space_, group_errors_, 1, message_, 1);
    }
    sweep.entering = group_errors_;
    if (has_next) {
      Sweep across;
      across.maps = group_maps_.maps();
      across.range = {0, 1};
      across.entering = group_errors_;
      across.leaving = message_;
      transport_.sweep(across);
      neighbours_.send_to(static_cast<int>(slab_.group_ranks.end), message_);
      const double long_step = design_.coarse_step_charge(across.maps.shape.taps);
      effort_.steps.serial(design_.grid_share * long_step, long_step);
    }
  }
  along_group(sweep, slab_.rank + 1 < slab_.group_ranks.end);
}

}  // namespace chronoflux
