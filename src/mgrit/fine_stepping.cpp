#include "mgrit/fine_stepping.hpp"

#include <algorithm>
#include <utility>

#include "kernels/interface/row_operations.hpp"

namespace chronoflux {

FineStepping::FineStepping(const Model& model, const StepperSettings& settings)
    : model_(model),
      step_size_(settings.step_size()),
      stepper_(model.make_stepper(settings)),
      state_(model.space(), "stepping::state", model.problem().levels(1, settings.cells)),
      other_(model.space(), "stepping::other_state", state_.extents) {}

std::int64_t FineStepping::bytes(const Model& model, const StepperSettings& settings) {
  return model.stepper_bytes(settings) + 2 * model.level_bytes();
}

void FineStepping::start_from(Rows state, std::int64_t step) {
  copy_rows(model_.space(), state_, state);
  step_ = step;
}

Batch FineStepping::next_steps(std::int64_t steps) const {
  Batch batch;
  batch.from = state_;
  batch.to = other_;
  batch.clock.time = time_of(step_);
  batch.clock.steps = steps;
  batch.clock.step_size = step_size_;
  return batch;
}

void FineStepping::advance_to(std::int64_t step, bool keeps_start) {
  if (step == step_) return;
  Batch batch = next_steps(step - step_);
  batch.may_overwrite_from = !keeps_start;
  stepper_->advance(batch);
  std::swap(state_, other_);
  step_ = step;
}

Rows FineStepping::state_after(double step_share) {
  if (step_share == 0) return state_;
  Batch batch = next_steps(1);
  batch.clock.step_share = step_share;
  stepper_->advance(batch);
  return other_;
}

std::int64_t FineStepping::step_through(Rows points, const Slab& slab, std::int64_t first_chunk,
                                        Neighbours& neighbours) {
  const std::int64_t local_chunk = first_chunk - slab.first_chunk;
  if (slab.is_empty() || (local_chunk >= slab.chunks && !slab.is_last())) return 0;
  if (local_chunk < 0) neighbours.receive(points);
  const std::int64_t start = std::max<std::int64_t>(0, local_chunk);
  Batch whole_chunks;
  whole_chunks.from = points.from(start);
  whole_chunks.clock.time = time_of(slab.step_of(start));
  whole_chunks.clock.steps = (slab.chunks - start) * slab.chunk_steps;
  whole_chunks.samples.rows = points.from(start + 1);
  whole_chunks.sample_every = static_cast<int>(slab.chunk_steps);
  stepper_->advance(whole_chunks);
  neighbours.send(points.from(slab.chunks));
  start_from(points.from(slab.chunks), slab.step_of(slab.chunks));
  advance_to(step_ + slab.tail_steps);
  return whole_chunks.clock.steps + slab.tail_steps;
}

std::optional<BadCell> FineStepping::find_bad_cell(std::int64_t last_step) {
  std::optional<BadCell> found;
  for (std::int64_t stride = last_step - step_; stride > 0; stride = found ? (found->step - step_) / 2 : 0) {
    advance_to(step_ + stride, true);
    const int cell = model_.inspect(state_).first_bad_cell;
    if (cell < 0) continue;
    found = BadCell{step_, cell};
    std::swap(state_, other_);
    step_ -= stride;
  }
  return found;
}

}  // namespace chronoflux
