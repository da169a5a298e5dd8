#include "characteristic/correction.hpp"

#include <algorithm>

#include "characteristic/weight_table.hpp"

namespace chronoflux {
namespace {

constexpr std::int64_t value_bytes = sizeof(double);

std::int64_t basis_width(const Line& line) {
  return line.components > 1 ? 2 * face_width(line) * line.components : 0;
}

std::int64_t groups_in(const Design& design, const Slab& slab) {
  return design.group > 0 ? (slab.chunks + design.group - 1) / design.group : 0;
}

int reach_of(const Design& design) {
  return table_shape(design, design.chunk_steps * std::max<std::int64_t>(1, design.group)).farthest +
         most_taps / 2;
}

double length_of(Span span) { return static_cast<double>(std::max<std::int64_t>(0, span.end - span.first)); }

/// The maps in a sweep's longest run.
double depth_of(const Sweep& sweep) {
  const std::int64_t second = (sweep.span.first / sweep.length + 1) * sweep.length;
  return std::max(length_of({sweep.span.first, std::min(second, sweep.span.end)}),
                  length_of({second, std::min(second + sweep.length, sweep.span.end)}));
}

}  // namespace

MapArray::MapArray(const Line& line, const Design& design, std::int64_t steps, std::int64_t count) {
  if (count == 0) return;
  const TableShape shape = table_shape(design, steps);
  const std::int64_t width = face_width(line);
  table_ = DeviceArray<double>("characteristic::table", weight_table(design, shape));
  shifts_ = RowArray("characteristic::shifts", {count, width});
  places_ = DeviceArray<int>("characteristic::places", place_rows * count * width);
  factors_ = DeviceArray<float>("characteristic::factors", factor_rows * count * width);
  bases_ = DeviceArray<float>("characteristic::bases", count * basis_width(line));
  maps_ = {shape, table_.data(), shifts_.rows(), places_.data(), factors_.data(), bases_.data()};
}

std::int64_t MapArray::bytes(const Line& line, const Design& design, std::int64_t steps, std::int64_t count) {
  if (count == 0) return 0;
  constexpr std::int64_t per_face = sizeof(double) + place_rows * sizeof(int) + factor_rows * sizeof(float);
  return table_shape(design, steps).size() * value_bytes +
         count * (face_width(line) * per_face + basis_width(line) * std::int64_t{sizeof(float)});
}

Correction::Correction(const Model& model, const Design& design, const Slab& slab, Neighbours& neighbours,
                       Effort& effort)
    : design_(design),
      line_(model.problem().line()),
      ratio_(design.fine.fine_step_size / model.problem().cell_width()),
      chunks_(slab.chunks),
      groups_(groups_in(design, slab)),
      neighbours_(neighbours),
      effort_(effort),
      waves_(model.make_waves()),
      chunk_maps_(line_, design, design.chunk_steps, chunks_),
      early_maps_(line_, design, design.early_steps(), chunks_),
      group_maps_(line_, design, design.chunk_steps * design.group, groups_),
      transport_(line_, waves_->wall_signs(), reach_of(design), std::max<std::int64_t>(1, chunks_)),
      sources_("characteristic::sources", {chunks_, face_width(line_)}),
      errors_("characteristic::errors", {chunks_, face_width(line_)}),
      group_sources_("characteristic::group_sources", {groups_, face_width(line_)}),
      group_errors_("characteristic::group_errors", {groups_, face_width(line_)}),
      message_("characteristic::message", {1, face_width(line_)}),
      rounds_("characteristic::rounds", chunks_) {}

std::int64_t Correction::bytes(const Model& model, const Design& design, const Slab& slab) {
  const Line line = model.problem().line();
  const std::int64_t groups = groups_in(design, slab);
  return MapArray::bytes(line, design, design.chunk_steps, slab.chunks) +
         MapArray::bytes(line, design, design.early_steps(), slab.chunks) +
         MapArray::bytes(line, design, design.chunk_steps * design.group, groups) +
         Transport::bytes(line, reach_of(design), std::max<std::int64_t>(1, slab.chunks)) +
         (2 * (slab.chunks + groups) + 1) * face_width(line) * value_bytes;
}

void Correction::solve(Rows changes, const Relaxed& relaxed, std::int64_t first, bool from_left) {
  const Span chunks{first, chunks_};
  {
    const Phase phase(effort_.seconds, "restriction");
    build_maps(relaxed, chunks, from_left);
    transport_.sum_differences(sources_.rows(), relaxed.ends, relaxed.points.from(1), chunks);
  }
  {
    const Phase phase(effort_.seconds, "coarse_solve");
    Sweep sweep;
    sweep.maps = chunk_maps_.maps();
    sweep.span = chunks;
    sweep.sources = sources_.rows();
    sweep.filters_sources = design_.filters_defects;
    sweep.errors = errors_.rows();
    if (design_.group > 0) {
      sweep_three_levels(sweep, from_left);
    } else {
      sweep_across_ranks(sweep, from_left);
    }
    transport_.carry(changes, early_maps_.maps(), errors_.rows(), chunks);
  }
  effort_.steps.parallel(charge::per_chunk(design_) * length_of(chunks), charge::per_chunk(design_));
  restrain(changes, relaxed, first);
}

void Correction::restrain(Rows changes, const Relaxed& relaxed, std::int64_t first) {
  const Phase phase(effort_.seconds, "restriction");
  const std::int64_t count = chunks_ - first;
  const std::int64_t samples = design_.samples();
  waves_->restrain({count, relaxed.early.from(first), changes.from(first), design_.cfl_limit() / ratio_,
                    relaxed.samples.every(samples), relaxed.samples.from(1).every(samples), rounds_.data()});
  effort_.steps.parallel(charge::restraint * sum_of_magnitudes(rounds_.data(), count),
                         charge::restraint * largest_magnitude(rounds_.data(), count));
}

Span Correction::linked_groups(std::int64_t first) const {
  return {first / design_.group, neighbours_.has_right() ? groups_ : groups_ - 1};
}

void Correction::build_maps(const Relaxed& relaxed, Span chunks, bool from_left) {
  const std::int64_t samples = design_.samples();
  waves_->replace_by_speeds(relaxed.samples.from(chunks.first * samples),
                            (chunks.end - chunks.first) * samples, ratio_, design_.cfl_limit());
  trace_chunks(line_, {chunks, relaxed.samples, samples, design_.sample_every, design_.chunk_steps,
                       design_.early_steps(), chunk_maps_.maps().shifts, early_maps_.maps().shifts});
  complete(chunk_maps_, relaxed.points, relaxed.ends, chunks, relaxed.peak_speeds);
  complete(early_maps_, relaxed.points, relaxed.early, chunks, relaxed.peak_speeds);
  const std::int64_t length = design_.group;
  if (length == 0) return;

  // A group that no error enters needs no map.
  Span groups = linked_groups(chunks.first);
  if (!from_left) ++groups.first;
  if (groups.first >= groups.end) return;
  join_shifts(line_, group_maps_.maps().shifts, chunk_maps_.maps().shifts, length, groups);
  complete(group_maps_, relaxed.points.every(length), relaxed.ends.from(length - 1).every(length), groups,
           relaxed.peak_speeds.every(length));
  effort_.steps.parallel(charge::per_group(design_) * length_of(groups), charge::per_group(design_));
}

void Correction::complete(const MapArray& array, Rows start, Rows end, Span span, Rows peaks) const {
  const Maps& maps = array.maps();
  waves_->find_bases({span.end - span.first, start.from(span.first), end.from(span.first),
                      maps.shifts.from(span.first), maps.bases + span.first * basis_width(line_),
                      face_pitch(line_)});
  finish_maps(line_, maps, span, {end, peaks, ratio_, design_.filter});
}

/// Each group finds the error that its own defects leave, the long maps pass those on, and each group then
/// sweeps again from what enters it.
void Correction::sweep_three_levels(Sweep sweep, bool from_left) {
  const std::int64_t length = design_.group;
  const Span linked = linked_groups(sweep.span.first);
  sweep.length = length;

  Sweep own = sweep;
  own.span.end = linked.end * length;
  own.errors = {};
  own.leaving = group_sources_.rows();
  transport_.sweep(own);
  effort_.steps.parallel(length_of(own.span), depth_of(own));

  Sweep between;
  between.maps = group_maps_.maps();
  between.span = {linked.first, groups_};
  between.sources = group_sources_.rows();
  between.errors = group_errors_.rows();
  sweep_across_ranks(between, from_left);

  sweep.entering = group_errors_.rows();
  transport_.sweep(sweep);
  effort_.steps.parallel(length_of(sweep.span) - length_of(between.span), depth_of(sweep) - 1);
}

/// One run through the slab, which continues the left neighbour's.
void Correction::sweep_across_ranks(Sweep sweep, bool from_left) {
  sweep.length = sweep.span.end;
  if (from_left) {
    neighbours_.receive(message_[0], face_width(line_));
    sweep.entering = message_.rows();
  }
  if (neighbours_.has_right()) sweep.leaving = message_.rows();
  transport_.sweep(sweep);
  neighbours_.send(message_[0], face_width(line_));
  const double steps = length_of(sweep.span) - (neighbours_.has_right() ? 0 : 1);
  effort_.steps.serial(steps, steps);
}

}  // namespace chronoflux
