#include "characteristic/cascade.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/characteristic/regrid.hpp"
#include "kernels/interface/row_operations.hpp"

namespace chronoflux {
namespace {

/// The step of a grid at which the way to a C-point leaves that grid.
std::int64_t step_on(const Design& design, std::int64_t point, int level) {
  std::int64_t step = point * design.chunk_steps;
  for (int finer = 0; finer < level; ++finer) {
    step = std::max<std::int64_t>(0, step - sharpening_on(design, finer)) / 2;
  }
  return step;
}

/// The base grid's steps that a slab's C-points come from. The fine grid as a base keeps none.
Range kept_steps(const Design& design, const Slab& slab) {
  const int base = base_level(design);
  const std::int64_t last = step_on(design, slab.first_chunk + slab.chunks, base);
  if (base == 0) return {slab.step_of(0), slab.step_of(0) + 1};
  return {std::min(last, step_on(design, slab.first_chunk + 1, base)), last + 1};
}

}  // namespace

/// Cell counts round down, so no grid has a larger CFL number.
int base_level(const Design& design) {
  const double fewest =
      std::max<double>(design.guess_cells / std::sqrt(2.0), fewest_cells(design.fine.scheme));
  int level = 0;
  while ((design.fine.cells >> (level + 1)) >= fewest) ++level;
  return level;
}

Cascade::Cascade(const Model& model, const Design& design, const Slab& slab, Stepper& fine)
    : space_(model.space()),
      line_(model.problem().line()),
      smoothness_(upload_items(space_, "cascade::smoothness",
                               smoothness_of(model.problem(), design.fine.scheme, Variables::conserved))),
      fine_(fine),
      regrid_charge_(design.charges.regrid + design.charges.item),
      points_(slab.chunks),
      chunk_steps_(design.chunk_steps),
      kept_(kept_steps(design, slab)),
      grids_(base_level(design) + 1) {
  const int base = base_level(design);
  for (int level = 0; level <= base; ++level) {
    Grid& grid = grids_[level];
    grid.cells = line_.cells >> level;
    if (level > 0) grid.stepper = model.make_stepper(settings_on(design, level));
    grid.start = RowArray(space_, "cascade::start", rows_on(grid, 1));
    grid.step_size = settings_on(design, level).step_size();
    grid.bed = upload_row(space_, "cascade::bed", average_onto(model.problem().bed, 1, grid.cells));
    if (level == base) break;

    std::vector<int> sources;
    std::vector<Clock> clocks;
    for (std::int64_t row = 0; row < points_; ++row) {
      const std::int64_t point = slab.first_chunk + 1 + row;
      const std::int64_t below = step_on(design, point, level + 1);
      sources.push_back(static_cast<int>(below == 0 ? -1 : (level + 1 == base ? below - kept_.first : row)));
      Clock& clock = clocks.emplace_back();
      clock.time = static_cast<double>(2 * below) * grid.step_size;
      clock.steps = step_on(design, point, level) - 2 * below;
      grid.most_steps = std::max(grid.most_steps, static_cast<int>(clock.steps));
      grid.all_steps += static_cast<double>(clock.steps);
    }
    grid.sources = upload_items(space_, "cascade::sources", sources);
    grid.clocks = upload_items(space_, "cascade::clocks", clocks);
  }
  base_run_ = RowArray(space_, "cascade::base_run", rows_on(grids_.back(), kept_.size()));
}

std::int64_t Cascade::bytes(const Model& model, const Design& design, const Slab& slab) {
  const int base = base_level(design);
  const Range kept = kept_steps(design, slab);
  const std::int64_t width = model.problem().width();
  std::int64_t total =
      bytes_of(model.space().precision()) * (2 * width + (kept.end - kept.first) * (width >> base));
  for (int level = 1; level <= base; ++level) total += model.stepper_bytes(settings_on(design, level));
  return total;
}

Parts Cascade::expected_parts(const Design& design, const Slab& slab) {
  const int base = base_level(design);
  const auto base_steps = static_cast<double>(step_on(design, slab.chunks, base));
  Parts parts;
  parts.push_back({std::ldexp(base_steps, -base), base_steps});
  for (int level = 0; level < base; ++level) {
    const double steps = sharpening_on(design, level) + 0.5 + design.charges.regrid + design.charges.item;
    parts.push_back({std::ldexp(steps, -level) * static_cast<double>(slab.chunks), steps});
  }
  return parts;
}

/// Every rank runs the base grid for itself as far as it needs, which is quicker than waiting for a message.
void Cascade::step_base_grid(Rows points, double start_time, StepCount& count) {
  const int coarsest = static_cast<int>(grids_.size()) - 1;
  const Grid& base = grids_.back();
  Batch before;
  before.from = base.start;
  before.to = base_run_;
  before.clock.time = start_time;
  before.clock.steps = kept_.first;
  stepper(coarsest).advance(before);

  const bool is_fine = grids_.size() == 1;
  Batch kept;
  kept.from = base_run_;
  kept.clock.time = start_time + static_cast<double>(kept_.first) * base.step_size;
  kept.clock.steps = is_fine ? points_ * chunk_steps_ : kept_.size() - 1;
  kept.samples.rows = is_fine ? points.from(1) : base_run_.from(1);
  kept.sample_every = is_fine ? static_cast<int>(chunk_steps_) : 1;
  stepper(coarsest).advance(kept);
  const auto steps = static_cast<double>(before.clock.steps + kept.clock.steps);
  count.parallel(steps * base.cells / line_.cells, steps);
}

void Cascade::guess(Rows points, Rows window_start, double start_time, Scratch scratch, StepCount& count,
                    const Improvement& improve) {
  for (std::size_t level = 0; level < grids_.size(); ++level)
    remap_rows(space_, grids_[level].start, level == 0 ? window_start : grids_[level - 1].start,
               CellShape::constant);
  if (points_ > 0) step_base_grid(points, start_time, count);

  for (std::size_t level = grids_.size() - 1; level > 0; --level) {
    const Grid& coarse = grids_[level];
    const Grid& grid = grids_[level - 1];
    Regrid regrid;
    regrid.flat = scratch.flat.with_cells(grid.cells);
    regrid.detail = scratch.detail.with_cells(grid.cells);
    regrid.from = level + 1 == grids_.size() ? base_run_ : points.from(1).with_cells(coarse.cells);
    regrid.periodic = line_.left == Boundary::periodic;
    regrid.smoothness = smoothness_;
    regrid.sources = grid.sources;
    regrid.given = grid.start;
    regrid.from_bed = coarse.bed;
    regrid.to_bed = grid.bed;
    regrid_rows(space_, regrid);
    // As a correction, the detail cannot make a cell unphysical.
    Batch sharpening;
    sharpening.from = regrid.flat;
    sharpening.correction = regrid.detail;
    sharpening.to = points.from(1).with_cells(grid.cells);
    sharpening.items = points_;
    sharpening.clock.time = start_time;
    sharpening.clock.steps = grid.most_steps;
    sharpening.clocks = grid.clocks;
    stepper(static_cast<int>(level) - 1).advance(sharpening);
    count.parallel(
        (grid.all_steps + regrid_charge_ * static_cast<double>(points_)) * grid.cells / line_.cells,
        grid.most_steps + regrid_charge_);
    if (level > 1) improve(static_cast<int>(level) - 1, grid.start);
  }
}

}  // namespace chronoflux
