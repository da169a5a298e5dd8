#include "characteristic/chunks.hpp"

#include <algorithm>

namespace chronoflux {

Chunks::Chunks(const Model& model, const Design& design, const Slab& slab, const ChunkRows& rows,
               Stepper& stepper, Neighbours& neighbours, Effort& effort)
    : design_(design),
      slab_(slab),
      rows_(rows.with_cells(design.fine.cells)),
      space_(model.space()),
      stepper_(stepper),
      neighbours_(neighbours),
      effort_(effort),
      correction_(model, design, slab, neighbours, effort) {
  if (design.lag == 0 || !slab.is_first()) return;
  std::vector<Clock> clocks(slab.chunks);
  for (std::int64_t chunk = 0; chunk < slab.chunks; ++chunk) {
    const std::int64_t start = std::max<std::int64_t>(0, slab.step_of(chunk) - design.lag);
    clocks[chunk].time = static_cast<double>(start + design.lag) * design.fine.step_size();
    clocks[chunk].steps = slab.step_of(chunk + 1) - design.lag - start;
  }
  clocks_ = upload_items(space_, "characteristic::clocks", clocks);
}

void Chunks::begin(double start_time) {
  start_time_ = start_time;
  first_stale_ = 0;
}

/// An item for each chunk and the tail, which starts so many steps into it.
Batch Chunks::batch_from_step(std::int64_t step) const {
  Batch batch;
  batch.items = slab_.relaxed_chunks();
  batch.clock.time =
      start_time_ + static_cast<double>(slab_.step_of(0) - design_.lag + step) * design_.fine.step_size();
  batch.interval = static_cast<double>(design_.chunk_steps) * design_.fine.step_size();
  return batch;
}

void Chunks::relax() {
  const Phase phase(effort_.timers, design_.phase("relaxation"));
  neighbours_.start_receive(rows_.points);
  neighbours_.send(rows_.points.from(slab_.chunks));
  neighbours_.finish_receive();
  const Range stale{first_stale_, slab_.relaxed_chunks()};
  if (stale.size() == 0) return;
  set_to_zero(space_, rows_.peak_speeds.part(stale));
  Batch batch = batch_from_step(0);
  batch.from = rows_.points;
  batch.to = rows_.ends;
  batch.clock.steps = first_stale_ < slab_.chunks ? design_.chunk_steps : slab_.tail_steps;
  if (slab_.tail_steps > 0) batch.last_steps = slab_.tail_steps;
  batch.clocks = clocks_;
  batch.samples = {rows_.samples.from(1), design_.samples()};
  batch.sample_every = design_.sample_every;
  batch.peak_speeds = rows_.peak_speeds;
  stepper_.advance(batch.part(stale));
  if (clocks_.exists()) {
    // The samples that the shorter first chunk does not reach.
    const Range unreached{(design_.chunk_steps - design_.lag) / design_.sample_every + 1, design_.samples()};
    copy_rows(space_, rows_.samples.part(unreached), rows_.ends.repeated());
  }
  const double steps = static_cast<double>(slab_.steps() - first_stale_ * design_.chunk_steps);
  effort_.steps.parallel(
      design_.grid_share * (steps + design_.relaxation_charge() * static_cast<double>(stale.size())),
      static_cast<double>(batch.clock.steps));
}

Range Chunks::correct(std::int64_t first, const ShockFilter& filter) {
  const bool from_left = first < slab_.first_chunk;
  const Range chunks{std::clamp<std::int64_t>(first - slab_.first_chunk, 0, slab_.chunks), slab_.chunks};
  const bool moves = first < slab_.first_chunk + slab_.chunks;
  first_stale_ = moves ? chunks.first + (from_left ? 0 : 1) : slab_.relaxed_chunks();
  complete_samples(chunks);

  // The correction uses up the samples, but the first chunk will not be stepped again, and frames need its.
  const Rows kept =
      rows_.samples.from(chunks.first * design_.samples()).first(moves && !from_left ? design_.samples() : 0);
  copy_rows(space_, rows_.spare.first(kept.items()), kept);
  correction_.solve(rows_.changes, rows_, first, filter);
  copy_rows(space_, kept, rows_.spare);

  const Phase phase(effort_.timers, design_.phase("relaxation"));
  Batch settling = batch_from_step(design_.early_steps());
  settling.from = rows_.early;
  settling.correction = rows_.changes;
  settling.to = rows_.points.from(1);
  settling.clock.steps = design_.settling_steps;
  stepper_.advance(settling.part(chunks));
  return chunks;
}

/// Adds each chunk's two ends to what relaxation kept, and takes the state that will be corrected from there.
void Chunks::complete_samples(Range chunks) {
  const Phase phase(effort_.timers, design_.phase("restriction"));
  const auto sample = [&](std::int64_t index) {
    return rows_.samples.from(index).every(design_.samples()).part(chunks);
  };
  copy_rows(space_, sample(0), rows_.points.part(chunks));
  if (design_.chunk_steps % design_.sample_every != 0)
    copy_rows(space_, sample(design_.samples() - 1), rows_.ends.part(chunks));
  copy_rows(space_, rows_.early.part(chunks),
            sample((design_.early_steps() + design_.sample_every - 1) / design_.sample_every));
}

}  // namespace chronoflux
