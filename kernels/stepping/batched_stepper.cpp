#include "kernels/stepping/batched_stepper.hpp"

#include <algorithm>

#include "kernels/interface/row_operations.hpp"
#include "kernels/numerics/fluxes/all.hpp"

namespace chronoflux {

StepMethod step_method(const StepperSettings& settings) {
  const Scheme& scheme = settings.scheme;
  if (settings.cells < fewest_cells(scheme))
    throw std::invalid_argument("a grid is narrower than its stencil");
  StepMethod method{};
  method.order = scheme.order;
  method.weights = scheme.weights;
  method.characteristic = scheme.variables == Variables::characteristic;
  method.flux = Fluxes::index_of(scheme.flux);
  method.integrator = scheme.integrator;
  method.stages = stages_of(scheme.integrator);
  method.positivity = scheme.positivity;
  method.matching = settings.matching;
  method.span = settings.span;
  method.ghosts = fewest_cells(scheme);
  return method;
}

std::int64_t Model::stepper_bytes(const StepperSettings& settings) const {
  const LaunchShapes shapes = choose_launch_shapes(*this, settings.cells, step_method(settings), term_rows());
  const std::int64_t rows = 2 * shapes.tiled_items * problem_.components + (term_rows() > 0 ? 1 : 0);
  return TeamWorkspace::bytes(space_, shapes.whole.workspace) +
         TeamWorkspace::bytes(space_, shapes.tiled.workspace) +
         rows * settings.cells * bytes_of(space_.precision());
}

int Model::teams_per_step(const StepperSettings& settings) const {
  const LaunchShapes shapes = choose_launch_shapes(*this, settings.cells, step_method(settings), term_rows());
  return std::min(shapes.tiled.tiles, back_end(space_).concurrent_teams);
}

BatchedStepper::BatchedStepper(const Model& model, const StepperSettings& settings, int term_rows,
                               const std::string& law_name)
    : space_(model.space()),
      method_(step_method(settings)),
      cells_(settings.cells),
      step_size_(settings.step_size()),
      shapes_(choose_launch_shapes(model, cells_, method_, term_rows)),
      whole_label_("chronoflux::step::" + law_name + "::chunks"),
      tiled_label_("chronoflux::step::" + law_name + "::tiles"),
      whole_workspace_(space_, "step::chunk_workspace", shapes_.whole.workspace,
                       shapes_.whole.workspace.cells),
      tiled_workspace_(space_, "step::tile_workspace", shapes_.tiled.workspace,
                       shapes_.tiled.workspace.cells),
      carried_(space_, "step::carried", {2 * shapes_.tiled_items, model.problem().components, cells_}),
      peak_speeds_(space_, "step::peak_speeds", {team_slots(space_)}) {
  set_to_zero(space_, peak_speeds_);
}

void BatchedStepper::advance(const Batch& batch) {
  const std::int64_t steps = std::max(batch.clock.steps, batch.last_steps);
  StepLaunch part{};
  part.batch = batch;
  part.method = method_;
  part.cells = cells_;
  part.step_size = step_size_;
  part.bytes_per_stage = batch.from.item_bytes() / method_.stages;
  part.peak_speeds = peak_speeds_;
  if (batch.items >= shapes_.tiled_below) {
    part.shape = shapes_.whole;
    part.items = {0, batch.items};
    part.steps = {0, steps};
    launch(whole_label_, whole_workspace_, part);
    return;
  }
  part.shape = shapes_.tiled;
  part.carried_in = carried_.first(shapes_.tiled_items);
  part.carried_out = carried_.from(shapes_.tiled_items);
  while (part.items.end < batch.items) {
    part.items = {part.items.end, std::min(part.items.end + shapes_.tiled_items, batch.items)};
    part.steps = {};
    do {
      part.steps = {part.steps.end, std::min(steps, part.steps.end + part.shape.steps_per_launch)};
      launch(tiled_label_, tiled_workspace_, part);
      std::swap(part.carried_in, part.carried_out);
    } while (part.steps.end < steps);
  }
}

double BatchedStepper::take_peak_speed() {
  const std::vector<double> peaks = download(space_, peak_speeds_);
  forget_peak_speed();
  return *std::max_element(peaks.begin(), peaks.end());
}

void BatchedStepper::forget_peak_speed() { set_to_zero(space_, peak_speeds_); }

}  // namespace chronoflux
