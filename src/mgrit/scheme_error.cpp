#include "mgrit/scheme_error.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/characteristic/regrid.hpp"
#include "mgrit/charges.hpp"

namespace chronoflux {
namespace {

constexpr std::int64_t most_runs = 6;

/// A shock needs some cells of travel to take the shape that it has on the other grid. Where relaxation keeps
/// a state that far into a chunk, the run on the fine grid costs nothing.
std::int64_t probe_steps(double fine_cfl, const Slab& slab, std::int64_t kept_every) {
  constexpr double cells_crossed = 12;
  const double wanted =
      std::min(cells_crossed / std::max(fine_cfl, 1e-9), static_cast<double>(slab.window_steps) / most_runs);
  return std::min(
      slab.window_steps,
      kept_every * std::max<std::int64_t>(1, std::llround(wanted / static_cast<double>(kept_every))));
}

StepperSettings on_half_the_cells(StepperSettings settings) {
  settings.cells /= 2;
  settings.span = 2;
  settings.most_items = most_runs;
  return settings;
}

bool can_be_halved(const Problem& problem, const StepperSettings& fine) {
  const int ranks = problem.peers().size();
  return fine.cells / 2 >= (problem.plane ? 1 : fewest_cells(fine.scheme)) &&
         (ranks == 1 || problem.grid(fine.cells / 2).ny >= thinnest_band * ranks);
}

}  // namespace

SchemeErrorProbe::SchemeErrorProbe(const Model& model, const StepperSettings& fine, double fine_cfl,
                                   const Slab& slab, std::int64_t kept_every, Stepper& stepper)
    : space_(model.space()),
      problem_(model.problem()),
      slab_(slab),
      fine_(stepper),
      step_size_(fine.step_size()),
      steps_(probe_steps(fine_cfl, slab, kept_every)),
      regrid_charge_(charges_for(model.problem(), fine.scheme).regrid) {
  if (!can_be_halved(model.problem(), fine) || slab.window_chunks == 0) return;
  // Runs start at the chunks spacing/2, 3 spacing/2 and so on, and end within the window.
  const std::int64_t starts =
      std::min(slab.window_chunks, (slab.window_steps - steps_) / slab.chunk_steps + 1);
  spacing_ = (starts + most_runs - 1) / most_runs;
  const auto runs_before = [&](std::int64_t chunk) {
    return (std::min(chunk, starts) - spacing_ / 2 + spacing_ - 1) / spacing_;
  };
  all_runs_ = runs_before(starts);
  runs_ = runs_before(slab.first_chunk + slab.chunks) - runs_before(slab.first_chunk);
  if (runs_ == 0) return;
  first_chunk_ = spacing_ / 2 + runs_before(slab.first_chunk) * spacing_ - slab.first_chunk;

  const Extents halved = problem_.levels(runs_, problem_.cells / 2);
  half_ = model.make_stepper(on_half_the_cells(fine));
  if (!problem_.plane) {
    smoothness_ =
        upload_items(space_, "probe::smoothness", smoothness_of(problem_, fine.scheme, Variables::conserved));
    bed_ = upload_row(space_, "probe::bed", problem_.bed);
    half_bed_ = upload_row(space_, "probe::half_bed", average_onto(problem_.bed, 1, halved.cells));
  }
  if (steps_ >= slab.chunk_steps) fine_ends_ = RowArray(space_, "probe::fine_ends", problem_.levels(runs_));
  half_ends_ = RowArray(space_, "probe::half_ends", halved);
  flat_ = RowArray(space_, "probe::flat", halved);
  detail_ = RowArray(space_, "probe::detail", halved);
  differences_ = DeviceArray<Difference>(space_, "probe::differences", {runs_, problem_.components});
}

std::int64_t SchemeErrorProbe::bytes(const Model& model, const StepperSettings& fine) {
  if (!can_be_halved(model.problem(), fine)) return 0;
  return model.stepper_bytes(on_half_the_cells(fine)) + 5 * most_runs * model.level_bytes() / 2;
}

void SchemeErrorProbe::halve(Rows states) {
  // Plain averages would do for an even count of cells. For an odd one, their error would hide the scheme's.
  if (problem_.plane) {
    remap_levels(space_, problem_, flat_, states, false);
    remap_levels(space_, problem_, detail_, states, true);
    return combine_rows(space_, detail_, -1, flat_, 1);
  }
  Regrid regrid;
  regrid.flat = flat_;
  regrid.detail = detail_;
  regrid.from = states;
  regrid.periodic = problem_.left == Boundary::periodic;
  regrid.smoothness = smoothness_;
  regrid.from_bed = bed_;
  regrid.to_bed = half_bed_;
  regrid_rows(space_, regrid);
}

Differences SchemeErrorProbe::measure(Iteration& iteration, double start_time, StepCount& count) {
  Differences errors = total_of({}, problem_.components);
  if (runs_ == 0) return errors;
  const auto runs = static_cast<double>(runs_);
  const auto steps = static_cast<double>(steps_);
  Batch batch;
  batch.from = iteration.points().from(first_chunk_).every(spacing_);
  batch.items = runs_;
  batch.clock.time = start_time + static_cast<double>(slab_.step_of(first_chunk_)) * step_size_;
  batch.interval = static_cast<double>(spacing_ * slab_.chunk_steps) * step_size_;
  if (fine_ends_.exists()) {
    batch.to = fine_ends_;
    batch.clock.steps = steps_;
    fine_.advance(batch);
    count.parallel(runs * steps, steps);
  }

  halve(batch.from);
  batch.from = flat_;
  batch.correction = detail_;
  batch.to = half_ends_;
  batch.clock.steps = (steps_ + 1) / 2;
  batch.clock.step_size = steps * step_size_ / static_cast<double>(batch.clock.steps);
  half_->advance(batch);
  const KeptStates kept = iteration.kept_states();
  halve(fine_ends_.exists()
            ? fine_ends_
            : kept.rows.from(kept.last_before(slab_.step_of(first_chunk_) + steps_, slab_).row)
                  .every(spacing_ * kept.per_chunk));
  combine_rows(space_, flat_, 1, detail_, 1);
  compare_rows(space_, differences_, half_ends_, flat_);
  const auto half_steps = static_cast<double>(batch.clock.steps);
  count.parallel(runs * (half_steps / (problem_.plane ? 4 : 2) + 2 * regrid_charge_),
                 half_steps + 2 * regrid_charge_);

  errors = total_of(download(space_, differences_), problem_.components);
  join_bands(problem_.peers(), errors.data(), problem_.components);
  for (Difference& error : errors) {
    error.squares /= static_cast<double>(all_runs_);
    error.magnitudes /= static_cast<double>(all_runs_);
  }
  return errors;
}

}  // namespace chronoflux
