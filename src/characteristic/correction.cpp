#include "characteristic/correction.hpp"

#include <algorithm>

#include "characteristic/weight_table.hpp"

namespace chronoflux {
namespace {

Extents basis_extents(const Line& line, std::int64_t count) {
  return face_extents(line, line.components > 1 ? count : 0, 2 * line.components);
}

Line line_of(const Model& model, const Design& design) {
  Line line = model.problem().line();
  line.cells = design.fine.cells;
  return line;
}

/// Without settling steps, the state is corrected at the chunk's end, by the chunk's own map.
std::int64_t early_maps_in(const Design& design, const Slab& slab) {
  return design.settling_steps > 0 ? slab.chunks : 0;
}

std::int64_t groups_in(const Design& design, const Slab& slab) {
  return design.group > 0 ? (slab.chunks + design.group - 1) / design.group : 0;
}

int reach_of(const Design& design) {
  return table_shape(design, design.chunk_steps * std::max<std::int64_t>(1, design.group)).farthest +
         most_taps / 2;
}

/// The rows of a `Drag`.
std::vector<double> drag_profiles(const Problem& problem, const Design& design, std::int64_t steps) {
  const int cells = design.fine.cells;
  const double time = static_cast<double>(steps) * design.fine.step_size();
  std::vector<double> rows = average_onto(problem.friction, 1, cells);
  for (double& factor : rows) factor *= time;
  const std::vector<double> bed = average_onto(problem.bed, 1, cells);
  for (int i = 0; i < cells; ++i) {
    const int behind = std::max(0, i - 1);
    const int ahead = std::min(cells - 1, i + 1);
    const double slope =
        bed.empty() ? 0 : (bed[ahead] - bed[behind]) / (ahead - behind) * (cells / problem.length);
    rows.push_back(-problem.parameters.at("g") * slope * time);
  }
  return rows;
}

double length_of(Range range) { return static_cast<double>(range.size()); }

/// The maps in a sweep's longest run.
double depth_of(const Sweep& sweep) {
  const std::int64_t second = (sweep.range.first / sweep.length + 1) * sweep.length;
  return std::max(length_of({sweep.range.first, std::min(second, sweep.range.end)}),
                  length_of({second, std::min(second + sweep.length, sweep.range.end)}));
}

}  // namespace

MapArray::MapArray(const Space& space, const Line& line, const TableShape& shape, RowArray table,
                   std::int64_t count)
    : shape_(shape),
      table_(std::move(table)),
      shifts_(space, "characteristic::shifts", face_extents(line, count)),
      places_(space, "characteristic::places", face_extents(line, count, place_rows)),
      factors_(space, "characteristic::factors", face_extents(line, count, factor_rows)),
      bases_(space, "characteristic::bases", basis_extents(line, count)) {}

MapArray::MapArray(const Model& model, const Design& design, std::int64_t steps, std::int64_t count) {
  if (count == 0) return;
  const TableShape shape = table_shape(design, steps);
  *this = MapArray(model.space(), line_of(model, design), shape, weight_table(model.space(), design, shape),
                   count);
  const Problem& problem = model.problem();
  if (problem.friction.empty()) return;
  drags_ =
      DeviceArray<float>(model.space(), "characteristic::drags", {count, drag_rows, design.fine.cells + 1});
  drag_profiles_ =
      upload_row(model.space(), "characteristic::drag_profiles", drag_profiles(problem, design, steps), 2);
  drag_ = {drag_profiles_.variable(0), drag_profiles_.variable(1), problem.friction_power(),
           problem.parameters.at("g"),
           static_cast<double>(steps) * design.fine.step_size() * design.fine.cells / problem.length};
}

std::int64_t MapArray::bytes(const Model& model, const Design& design, std::int64_t steps,
                             std::int64_t count) {
  if (count == 0) return 0;
  const Line line = line_of(model, design);
  const std::int64_t real_bytes = bytes_of(model.space().precision());
  const std::int64_t per_face =
      real_bytes + place_rows * std::int64_t{sizeof(int)} + factor_rows * std::int64_t{sizeof(float)};
  const Extents bases = basis_extents(line, count);
  const std::int64_t drags = model.problem().friction.empty() ? 0 : count * drag_rows * line.cells;
  return table_shape(design, steps).size() * real_bytes + count * face_extents(line, 1).width() * per_face +
         (bases.items * bases.width() + drags) * std::int64_t{sizeof(float)};
}

Maps MapArray::maps() const {
  Maps maps;
  maps.shape = shape_;
  maps.table = table_;
  maps.shifts = shifts_;
  maps.places = places_;
  maps.factors = factors_;
  maps.bases = bases_;
  maps.drags = drags_;
  return maps;
}

Correction::Correction(const Model& model, const Design& design, const Slab& slab, Neighbours& neighbours,
                       Effort& effort)
    : design_(design),
      space_(model.space()),
      line_(line_of(model, design)),
      ratio_(design.fine.step_size() * line_.cells / model.problem().length),
      slab_(slab),
      groups_(groups_in(design, slab)),
      neighbours_(neighbours),
      effort_(effort),
      waves_(model.make_waves(line_)),
      chunk_maps_(model, design, design.chunk_steps, slab.chunks),
      early_maps_(model, design, design.early_steps(), early_maps_in(design, slab)),
      group_maps_(model, design, design.chunk_steps * design.group, groups_),
      transport_(space_, line_, waves_->wall_signs(), reach_of(design),
                 std::max<std::int64_t>(1, slab.chunks)),
      sources_(space_, "characteristic::sources", face_extents(line_, slab.chunks)),
      errors_(space_, "characteristic::errors", sources_.extents),
      group_sources_(space_, "characteristic::group_sources", face_extents(line_, groups_)),
      group_errors_(space_, "characteristic::group_errors", group_sources_.extents),
      message_(space_, "characteristic::message", face_extents(line_, 1)) {
  if (design.limits_short_waves)
    short_waves_ = std::make_unique<ShortWaveLimit>(space_, line_, std::max<std::int64_t>(1, slab.chunks));
  for (const MapArray* array : {&chunk_maps_, &early_maps_, &group_maps_}) {
    if (array->maps().table.exists())
      effort.steps.parallel(weight_table_charge(design, array->maps().shape), 1);
  }
}

std::int64_t Correction::bytes(const Model& model, const Design& design, const Slab& slab) {
  const Line line = line_of(model, design);
  const std::int64_t groups = groups_in(design, slab);
  return MapArray::bytes(model, design, design.chunk_steps, slab.chunks) +
         MapArray::bytes(model, design, design.early_steps(), early_maps_in(design, slab)) +
         MapArray::bytes(model, design, design.chunk_steps * design.group, groups) +
         Transport::bytes(model.space(), line, reach_of(design), std::max<std::int64_t>(1, slab.chunks)) +
         (design.limits_short_waves ? ShortWaveLimit::bytes(model.space(), line, slab.chunks) : 0) +
         (2 * (slab.chunks + groups) + 1) * face_extents(line, 1).width() *
             bytes_of(model.space().precision());
}

void Correction::solve(Rows changes, const Relaxed& relaxed, std::int64_t first, const ShockFilter& filter) {
  const Range chunks{std::max<std::int64_t>(0, first - slab_.first_chunk), slab_.chunks};
  if (chunks.size() == 0) return;
  const bool from_left = first < slab_.first_chunk;
  {
    const Phase phase(effort_.timers, design_.phase("restriction"));
    build_maps(relaxed, chunks, filter);
    if (design_.group > 0) join_groups(relaxed, first, filter);
    sum_differences(space_, sources_.part(chunks), relaxed.ends.from(chunks.first),
                    relaxed.points.from(chunks.first + 1));
  }
  {
    const Phase phase(effort_.timers, design_.phase("coarse_solve"));
    Sweep sweep;
    sweep.maps = chunk_maps_.maps();
    sweep.range = chunks;
    sweep.sources = sources_;
    sweep.filters_sources = true;
    sweep.errors = errors_;
    if (design_.group == 0) {
      sweep_across_ranks(sweep, from_left);
    } else if (slab_.shares_group()) {
      sweep_shared_group(sweep, first);
    } else {
      sweep_three_levels(sweep, from_left);
    }
    transport_.carry(changes.part(chunks), early_maps().maps().part(chunks), errors_.part(chunks));
  }
  const double each = design_.chunk_charge() + design_.coarse_step_charge(early_maps().maps().shape.taps);
  charge(each * length_of(chunks), each);
  if (filter.limits_short_waves && short_waves_) {
    const Phase phase(effort_.timers, design_.phase("restriction"));
    short_waves_->apply(changes.part(chunks), relaxed.early.part(chunks),
                        early_maps().maps().bases.part(chunks));
    charge(design_.charges.short_waves * length_of(chunks), design_.charges.short_waves);
  }
  limit(changes, relaxed, chunks);
}

void Correction::limit(Rows changes, const Relaxed& relaxed, Range chunks) {
  const Phase phase(effort_.timers, design_.phase("restriction"));
  LimitBatch batch;
  batch.changes = changes.part(chunks);
  batch.states = relaxed.early.part(chunks);
  batch.speed_limit = design_.cfl_limit() / ratio_;
  batch.flags = relaxed.samples.every(design_.samples()).part(chunks);
  batch.fluxes = relaxed.samples.from(1).every(design_.samples()).part(chunks);
  batch.rounds = relaxed.limiter_rounds.part(chunks);
  waves_->limit_changes(batch);
}

Range Correction::linked_groups(std::int64_t first) const {
  return {first / design_.group, slab_.has_later_chunks() ? groups_ : groups_ - 1};
}

Range Correction::own_group() const {
  const std::int64_t first = slab_.first_chunk / design_.group * design_.group;
  return {first, std::min(first + design_.group, slab_.window_chunks)};
}

void Correction::build_maps(const Relaxed& relaxed, Range chunks, const ShockFilter& filter) {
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
  trace.early_shifts = early_maps().maps().shifts;
  trace_chunks(space_, line_, trace);
  complete(chunk_maps_, relaxed.points, relaxed.ends, chunks, relaxed.peak_speeds, filter);
  if (design_.settling_steps > 0)
    complete(early_maps_, relaxed.points, relaxed.early, chunks, relaxed.peak_speeds, filter);
}

/// Only a group that an error enters, and that hands one on, needs a map.
void Correction::join_groups(const Relaxed& relaxed, std::int64_t first, const ShockFilter& filter) {
  if (slab_.shares_group()) {
    if (first < own_group().first && own_group().end < slab_.window_chunks)
      join_shared_group(relaxed, filter);
    return;
  }
  const std::int64_t length = design_.group;
  Range groups = linked_groups(std::max<std::int64_t>(0, first - slab_.first_chunk));
  if (first >= slab_.first_chunk) ++groups.first;
  if (groups.size() == 0) return;
  join_shifts(space_, line_, group_maps_.maps().shifts.part(groups),
              chunk_maps_.maps().shifts.from(groups.first * length), length);
  complete(group_maps_, relaxed.points.every(length), relaxed.ends.from(length - 1).every(length), groups,
           relaxed.peak_speeds.every(length), filter);
  charge(design_.group_charge() * length_of(groups), design_.group_charge());
}

void Correction::complete(const MapArray& array, Rows start, Rows end, Range range, Block<double> peaks,
                          const ShockFilter& filter) const {
  const Maps maps = array.maps().part(range);
  waves_->find_bases({maps.bases, start.part(range), end.part(range), maps.shifts});
  if (maps.drags.exists()) find_drags(space_, maps, start.part(range), end.part(range), array.drag());
  finish_maps(space_, line_, maps, {end.part(range), peaks.part(range), ratio_, filter});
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
  const double step = design_.coarse_step_charge(sweep.maps.shape.taps);
  charge(step * length_of(own.range), step * depth_of(own));

  Sweep between;
  between.maps = group_maps_.maps();
  between.range = {linked.first, groups_};
  between.sources = group_sources_;
  between.errors = group_errors_;
  sweep_across_ranks(between, from_left);

  sweep.entering = group_errors_;
  transport_.sweep(sweep);
  charge(step * (length_of(sweep.range) - length_of(between.range)), step * (depth_of(sweep) - 1));
}

/// One run through the slab, which continues the left neighbour's.
void Correction::sweep_across_ranks(Sweep sweep, bool from_left) {
  sweep.length = sweep.range.end;
  if (from_left) {
    neighbours_.receive(message_);
    sweep.entering = message_;
  }
  const bool hands_on = slab_.has_later_chunks();
  if (hands_on) sweep.leaving = message_;
  transport_.sweep(sweep);
  if (hands_on) neighbours_.send(message_);
  const double steps =
      design_.coarse_step_charge(sweep.maps.shape.taps) * (length_of(sweep.range) - (hands_on ? 0 : 1));
  effort_.steps.serial(design_.grid_share * steps, steps);
}

}  // namespace chronoflux
