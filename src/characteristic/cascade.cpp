#include "characteristic/cascade.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/characteristic/regrid.hpp"

namespace chronoflux {
namespace {

/// Halvings from the fine grid to the base grid. Cell counts round down, so no grid has a larger CFL number.
int base_level(const Design& design) {
  const double fewest =
      std::max<double>(design.guess_cells / std::sqrt(2.0), fewest_cells(design.fine.scheme));
  int level = 0;
  while ((design.fine.cells >> (level + 1)) >= fewest) ++level;
  return level;
}

StepperSettings settings_on(const Design& design, int level) {
  StepperSettings settings = design.fine;
  settings.cells >>= level;
  settings.span = std::int64_t{1} << level;
  return settings;
}

int sharpening_on(const Design& design, int level) {
  return level == 0 ? design.sharpening_steps : design.coarse_sharpening_steps;
}

/// The step of a grid at which the way to a C-point leaves that grid.
std::int64_t step_on(const Design& design, std::int64_t point, int level) {
  std::int64_t step = point * design.chunk_steps;
  for (int finer = 0; finer < level; ++finer) {
    step = std::max<std::int64_t>(0, step - sharpening_on(design, finer)) / 2;
  }
  return step;
}

/// The base grid's steps that a slab's C-points come from. The fine grid as a base keeps none.
Span kept_steps(const Design& design, const Slab& slab) {
  const int base = base_level(design);
  const std::int64_t last = step_on(design, slab.first_chunk + slab.chunks, base);
  if (base == 0) return {slab.first_step(), slab.first_step() + 1};
  return {std::min(last, step_on(design, slab.first_chunk + 1, base)), last + 1};
}

}  // namespace

Cascade::Cascade(const Model& model, const Design& design, const Slab& slab, Stepper& fine)
    : line_(model.problem().line()),
      smoothness_("cascade::smoothness",
                  smoothness_of(model.problem(), design.fine.scheme, Variables::conserved)),
      fine_(fine),
      points_(slab.chunks),
      chunk_steps_(design.chunk_steps),
      kept_(kept_steps(design, slab)),
      grids_(base_level(design) + 1) {
  const int base = base_level(design);
  for (int level = 0; level <= base; ++level) {
    Grid& grid = grids_[level];
    grid.cells = line_.cells >> level;
    if (level > 0) grid.stepper = model.make_stepper(settings_on(design, level));
    grid.start = RowArray("cascade::start", {1, width_of(grid)});
    grid.bed = DeviceArray<double>("cascade::bed", average_onto(model.problem().bed, 1, grid.cells));
    if (level == base) break;

    std::vector<int> sources;
    std::vector<int> steps;
    for (std::int64_t row = 0; row < points_; ++row) {
      const std::int64_t point = slab.first_chunk + 1 + row;
      const std::int64_t below = step_on(design, point, level + 1);
      sources.push_back(static_cast<int>(below == 0 ? -1 : (level + 1 == base ? below - kept_.first : row)));
      steps.push_back(static_cast<int>(step_on(design, point, level) - 2 * below));
      grid.most_steps = std::max(grid.most_steps, steps.back());
      grid.all_steps += steps.back();
    }
    grid.sources = DeviceArray<int>("cascade::sources", sources);
    grid.steps = DeviceArray<int>("cascade::steps", steps);
  }
  base_run_ = RowArray("cascade::base_run", {kept_.end - kept_.first, width_of(grids_.back())});
}

std::int64_t Cascade::bytes(const Model& model, const Design& design, const Slab& slab) {
  const int base = base_level(design);
  const Span kept = kept_steps(design, slab);
  const std::int64_t width = model.problem().width();
  std::int64_t total = std::int64_t{sizeof(double)} * (2 * width + (kept.end - kept.first) * (width >> base));
  for (int level = 1; level <= base; ++level) total += model.stepper_bytes(settings_on(design, level));
  return total;
}

StepCount Cascade::expected_steps(const Design& design, const Slab& slab) {
  const int base = base_level(design);
  const auto base_steps = static_cast<double>(step_on(design, slab.chunks, base));
  StepCount count;
  count.parallel(std::ldexp(base_steps, -base), base_steps);
  for (int level = 0; level < base; ++level) {
    const double steps = sharpening_on(design, level) + 0.5 + charge::regrid;
    count.parallel(std::ldexp(steps, -level) * static_cast<double>(slab.chunks), steps);
  }
  return count;
}

/// Every rank runs the base grid for itself as far as it needs, which is quicker than waiting for a message.
void Cascade::step_base_grid(Rows points, StepCount& count) {
  const Grid& base = grids_.back();
  Advance before;
  before.from = base.start.rows();
  before.to = base_run_.rows();
  before.steps = kept_.first;
  stepper_of(base).advance(before);

  const bool is_fine = grids_.size() == 1;
  Advance kept;
  kept.from = base_run_.rows();
  kept.steps = is_fine ? points_ * chunk_steps_ : kept_.end - 1 - kept_.first;
  kept.trail.rows = is_fine ? points.from(1) : base_run_.from(1);
  kept.trail_every = is_fine ? static_cast<int>(chunk_steps_) : 1;
  stepper_of(base).advance(kept);
  const auto steps = static_cast<double>(before.steps + kept.steps);
  count.parallel(steps * base.cells / line_.cells, steps);
}

void Cascade::guess(Rows points, Rows window_start, Scratch scratch, StepCount& count) {
  if (points_ == 0) return;
  copy_rows(grids_[0].start.rows(), window_start, {1, width_of(grids_[0])});
  for (std::size_t level = 1; level < grids_.size(); ++level) {
    Regrid averaging;
    averaging.from_line = line_of(grids_[level - 1]);
    averaging.to_cells = grids_[level].cells;
    averaging.count = 1;
    averaging.from = grids_[level - 1].start.rows();
    averaging.flat = grids_[level].start.rows();
    regrid_rows(averaging);
  }
  step_base_grid(points, count);

  for (std::size_t level = grids_.size() - 1; level > 0; --level) {
    const Grid& coarse = grids_[level];
    const Grid& grid = grids_[level - 1];
    const bool has_bed = grid.bed.size() > 0;
    regrid_rows({line_of(coarse), grid.cells, points_,
                 level + 1 == grids_.size() ? base_run_.rows() : points.from(1), grid.sources.data(),
                 grid.start[0], scratch.flat, scratch.detail, smoothness_.data(),
                 has_bed ? coarse.bed.data() : nullptr, has_bed ? grid.bed.data() : nullptr});
    // As a nudge, the detail cannot make a cell unphysical.
    Advance sharpening;
    sharpening.from = scratch.flat;
    sharpening.nudge = scratch.detail;
    sharpening.to = points.from(1);
    sharpening.chunks = points_;
    sharpening.steps = grid.most_steps;
    sharpening.steps_of = grid.steps.data();
    stepper_of(grid).advance(sharpening);
    count.parallel(
        (grid.all_steps + charge::regrid * static_cast<double>(points_)) * grid.cells / line_.cells,
        grid.most_steps + charge::regrid);
  }
}

}  // namespace chronoflux
