#include "mgrit/fine_stepping.hpp"

#include <algorithm>
#include <utility>

namespace chronoflux {

FineStepping::FineStepping(const Model& model, const StepperSettings& settings)
    : model_(model),
      width_(std::int64_t{model.problem().components} * settings.cells),
      stepper_(model.make_stepper(settings)),
      state_("stepping::state", {1, width_}),
      other_("stepping::other_state", {1, width_}) {}

std::int64_t FineStepping::bytes(const Model& model, const StepperSettings& settings) {
  return model.stepper_bytes(settings) + 2 * model.problem().width() * std::int64_t{sizeof(double)};
}

void FineStepping::advance(std::int64_t steps) {
  Advance batch;
  batch.from = state_.rows();
  batch.to = other_.rows();
  batch.steps = steps;
  stepper_->advance(batch);
  std::swap(state_, other_);
}

std::vector<double> FineStepping::host_state_after(double step_share) {
  if (step_share == 0) return host_state();
  Advance batch;
  batch.from = state_.rows();
  batch.to = other_.rows();
  batch.step_share = step_share;
  stepper_->advance(batch);
  return download(other_[0], width_);
}

std::int64_t FineStepping::step_through(Rows points, const Slab& slab, std::int64_t first_chunk,
                                        Neighbours& neighbours) {
  const std::int64_t local_chunk = first_chunk - slab.first_chunk;
  if (slab.is_empty() || (local_chunk >= slab.chunks && !slab.is_last())) return 0;
  if (local_chunk < 0) neighbours.receive(points.data, width_);
  const std::int64_t start = std::max<std::int64_t>(0, local_chunk);
  Advance whole_chunks;
  whole_chunks.from = points.from(start);
  whole_chunks.steps = (slab.chunks - start) * slab.chunk_steps;
  whole_chunks.trail.rows = points.from(start + 1);
  whole_chunks.trail_every = static_cast<int>(slab.chunk_steps);
  stepper_->advance(whole_chunks);
  neighbours.send(points.from(slab.chunks).data, width_);
  start_from(points.from(slab.chunks));
  advance(slab.tail_steps);
  return whole_chunks.steps + slab.tail_steps;
}

std::optional<BadCell> FineStepping::find_bad_cell(std::int64_t steps) {
  std::optional<BadCell> found;
  std::int64_t good = 0;
  for (std::int64_t stride = steps; stride > 0; stride = found ? (found->step - good) / 2 : 0) {
    advance(stride);
    const int cell = model_.first_bad_cell(host_state());
    if (cell < 0) {
      good += stride;
    } else {
      found = BadCell{good + stride, cell};
      std::swap(state_, other_);
    }
  }
  return found;
}

}  // namespace chronoflux
