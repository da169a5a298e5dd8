#include "characteristic/correction.hpp"

#include <algorithm>

#include "characteristic/weight_table.hpp"

namespace chronoflux {
namespace {

Extents basis_extents(const Line& line, std::int64_t count) {
  return face_extents(line, line.components > 1 ? count : 0, 2 * line.components);
}

std::int64_t groups_in(const Design& design, const Slab& slab) {
  return design.group > 0 ? (slab.chunks + design.group - 1) / design.group : 0;
}

int reach_of(const Design& design) {
  return table_shape(design, design.chunk_steps * std::max<std::int64_t>(1, design.group)).farthest +
         most_taps / 2;
}

double length_of(Range range) { return static_cast<double>(range.size()); }

/// The maps in a sweep's longest run.
double depth_of(const Sweep& sweep) {
  const std::int64_t second = (sweep.range.first / sweep.length + 1) * sweep.length;
  return std::max(length_of({sweep.range.first, std::min(second, sweep.range.end)}),
                  length_of({second, std::min(second + sweep.length, sweep.range.end)}));
}

}  // namespace

MapArray::MapArray(const Space& space, const Line& line, const TableShape& shape,
                   const std::vector<double>& table, std::int64_t count)
    : shape_(shape),
      table_(upload_row(space, "characteristic::table", table)),
      shifts_(space, "characteristic::shifts", face_extents(line, count)),
      places_(space, "characteristic::places", face_extents(line, count, place_rows)),
      factors_(space, "characteristic::factors", face_extents(line, count, factor_rows)),
      bases_(space, "characteristic::bases", basis_extents(line, count)) {}

MapArray::MapArray(const Model& model, const Design& design, std::int64_t steps, std::int64_t count) {
  if (count == 0) return;
  const TableShape shape = table_shape(design, steps);
  *this = MapArray(model.space(), model.problem().line(), shape, weight_table(design, shape), count);
}

std::int64_t MapArray::bytes(const Model& model, const Design& design, std::int64_t steps,
                             std::int64_t count) {
  if (count == 0) return 0;
  const Line line = model.problem().line();
  const std::int64_t real_bytes = bytes_of(model.space().precision());
  const std::int64_t per_face =
      real_bytes + place_rows * std::int64_t{sizeof(int)} + factor_rows * std::int64_t{sizeof(float)};
  const Extents bases = basis_extents(line, count);
  return table_shape(design, steps).size() * real_bytes + count * face_extents(line, 1).width() * per_face +
         bases.items * bases.width() * std::int64_t{sizeof(float)};
}

Maps MapArray::maps() const {
  Maps maps;
  maps.shape = shape_;
  maps.table = table_;
  maps.shifts = shifts_;
  maps.places = places_;
  maps.factors = factors_;
  maps.bases = bases_;
  return maps;
}

Correction::Correction(const Model& model, const Design& design, const Slab& slab, Neighbours& neighbours,
                       Effort& effort)
    : design_(design),
      space_(model.space()),
      line_(model.problem().line()),
      ratio_(design.fine.fine_step_size / model.problem().cell_width()),
      chunks_(slab.chunks),
      groups_(groups_in(design, slab)),
      neighbours_(neighbours),
      effort_(effort),
      waves_(model.make_waves()),
      chunk_maps_(model, design, design.chunk_steps, chunks_),
      early_maps_(model, design, design.early_steps(), chunks_),
      group_maps_(model, design, design.chunk_steps * design.group, groups_),
      transport_(space_, line_, waves_->wall_signs(), reach_of(design), std::max<std::int64_t>(1, chunks_)),
      sources_(space_, "characteristic::sources", face_extents(line_, chunks_)),
      errors_(space_, "characteristic::errors", face_extents(line_, chunks_)),
      group_sources_(space_, "characteristic::group_sources", face_extents(line_, groups_)),
      group_errors_(space_, "characteristic::group_errors", face_extents(line_, groups_)),
      message_(space_, "characteristic::message", face_extents(line_, 1)) {}

std::int64_t Correction::bytes(const Model& model, const Design& design, const Slab& slab) {
  const Line line = model.problem().line();
  const std::int64_t groups = groups_in(design, slab);
  return MapArray::bytes(model, design, design.chunk_steps, slab.chunks) +
         MapArray::bytes(model, design, design.early_steps(), slab.chunks) +
         MapArray::bytes(model, design, design.chunk_steps * design.group, groups) +
         Transport::bytes(model.space(), line, reach_of(design), std::max<std::int64_t>(1, slab.chunks)) +
         (2 * (slab.chunks + groups) + 1) * face_extents(line, 1).width() *
             bytes_of(model.space().precision());
}

void Correction::solve(Rows changes, const Relaxed& relaxed, std::int64_t first, bool from_left) {
  const Range chunks{first, chunks_};
  {
    const Phase phase(effort_.timers, "restriction");
    build_maps(relaxed, chunks, from_left);
    sum_differences(space_, sources_.part(chunks), relaxed.ends.from(first), relaxed.points.from(first + 1));
  }
  {
    const Phase phase(effort_.timers, "coarse_solve");
    Sweep sweep;
    sweep.maps = chunk_maps_.maps();
    sweep.range = chunks;
    sweep.sources = sources_;
    sweep.filters_sources = true;
    sweep.errors = errors_;
    if (design_.group > 0) {
      sweep_three_levels(sweep, from_left);
    } else {
      sweep_across_ranks(sweep, from_left);
    }
    transport_.carry(changes.part(chunks), early_maps_.maps().part(chunks), errors_.part(chunks));
  }
  effort_.steps.parallel(charge::per_chunk(design_) * length_of(chunks), charge::per_chunk(design_));
  limit(changes, relaxed, chunks);
}

void Correction::limit(Rows changes, const Relaxed& relaxed, Range chunks) {
  const Phase phase(effort_.timers, "restriction");
  LimitBatch batch;
  batch.changes = changes.part(chunks);
  batch.states = relaxed.early.part(chunks);
  batch.speed_limit = design_.cfl_limit() / ratio_;
  batch.flags = relaxed.samples.every(design_.samples());
  batch.fluxes = relaxed.samples.from(1).every(design_.samples());
  batch.rounds = relaxed.limiter_rounds.part(chunks);
  waves_->limit_changes(batch);
}

Range Correction::linked_groups(std::int64_t first) const {
  return {first / design_.group, neighbours_.has_right() ? groups_ : groups_ - 1};
}

void Correction::build_maps(const Relaxed& relaxed, Range chunks, bool from_left) {
  const std::int64_t samples = design_.samples();
  waves_->replace_by_speeds(relaxed.samples.part({chunks.first * samples, chunks.end * samples}), ratio_,
                            design_.cfl_limit());
  Trace trace;
  trace.chunks = chunks;
  trace.speeds = relaxed.samples;
  trace.samples = samples;
  trace.every = design_.sample_every;
  trace.steps = design_.chunk_steps;
  trace.early_steps = design_.early_steps();
  trace.shifts = chunk_maps_.maps().shifts;
  trace.early_shifts = early_maps_.maps().shifts;
  trace_chunks(space_, line_, trace);
  complete(chunk_maps_, relaxed.points, relaxed.ends, chunks, relaxed.peak_speeds);
  complete(early_maps_, relaxed.points, relaxed.early, chunks, relaxed.peak_speeds);
  const std::int64_t length = design_.group;
  if (length == 0) return;

  // A group that no error enters needs no map.
  Range groups = linked_groups(chunks.first);
  if (!from_left) ++groups.first;
  if (groups.first >= groups.end) return;
  join_shifts(space_, line_, group_maps_.maps().shifts.part(groups),
              chunk_maps_.maps().shifts.from(groups.first * length), length);
  complete(group_maps_, relaxed.points.every(length), relaxed.ends.from(length - 1).every(length), groups,
           relaxed.peak_speeds.every(length));
  effort_.steps.parallel(charge::per_group(design_) * length_of(groups), charge::per_group(design_));
}

void Correction::complete(const MapArray& array, Rows start, Rows end, Range range,
                          Block<double> peaks) const {
  const Maps maps = array.maps().part(range);
  waves_->find_bases({maps.bases, start.part(range), end.part(range), maps.shifts});
  finish_maps(space_, line_, maps, {end.part(range), peaks.part(range), ratio_, design_.filter});
}

/// Each group finds the error that its own residuals leave, the long maps pass those on, and each group then
/// sweeps again from what enters it.
void Correction::sweep_three_levels(Sweep sweep, bool from_left) {
  const std::int64_t length = design_.group;
  const Range linked = linked_groups(sweep.range.first);
  sweep.length = length;

  Sweep own = sweep;
  own.range.end = linked.end * length;
  own.errors = {};
  own.leaving = group_sources_;
  transport_.sweep(own);
  effort_.steps.parallel(length_of(own.range), depth_of(own));

  Sweep between;
  between.maps = group_maps_.maps();
  between.range = {linked.first, groups_};
  between.sources = group_sources_;
  between.errors = group_errors_;
  sweep_across_ranks(between, from_left);

  sweep.entering = group_errors_;
  transport_.sweep(sweep);
  effort_.steps.parallel(length_of(sweep.range) - length_of(between.range), depth_of(sweep) - 1);
}

/// One run through the slab, which continues the left neighbour's.
void Correction::sweep_across_ranks(Sweep sweep, bool from_left) {
  sweep.length = sweep.range.end;
  if (from_left) {
    neighbours_.receive(message_);
    sweep.entering = message_;
  }
  if (neighbours_.has_right()) sweep.leaving = message_;
  transport_.sweep(sweep);
  neighbours_.send(message_);
  const double steps = length_of(sweep.range) - (neighbours_.has_right() ? 0 : 1);
  effort_.steps.serial(steps, steps);
}

}  // namespace chronoflux
