#include "kernels/stepping/batched_stepper.hpp"

#include <algorithm>

#include "kernels/interface/row_operations.hpp"
#include "kernels/numerics/fluxes/all.hpp"
#include "kernels/plane/plane_stepper.hpp"
#include "kernels/stepping/step_cost.hpp"

namespace chronoflux {
namespace {

/// With room for the longest tile, in each team that can run at once.
Extents workspace_table(const Model& model, const StepperSettings& settings, const ShapeChooser& chooser) {
  const int longest = chooser.longest_tile();
  std::int64_t teams = chooser.resident_teams(longest);
  if (chooser.carried_items() == 0 && settings.most_items > 0) teams = std::min(teams, settings.most_items);
  return {teams, model.step_kernel().rows, row_entries(longest, bytes_of(model.space().precision()))};
}

}  // namespace

StepMethod step_method(const StepperSettings& settings) {
  const Scheme& scheme = settings.scheme;
  StepMethod method{};
  method.order = scheme.order;
  method.weights = scheme.weights;
  method.characteristic = scheme.variables == Variables::characteristic;
  method.flux = Fluxes::index_of(scheme.flux == DampedRoeFlux::name ? RoeFlux::name : scheme.flux);
  method.integrator = scheme.integrator;
  method.stages = stages_of(scheme.integrator);
  method.positivity = scheme.positivity;
  method.matching = settings.matching;
  method.span = settings.span;
  method.ghosts = fewest_cells(scheme);
  method.measures_speed = settings.span == 1 || settings.measures_speed;
  return method;
}

std::int64_t Model::stepper_bytes(const StepperSettings& settings) const {
  if (problem_.plane) return PlaneStepper::bytes(*this, settings);
  const ShapeChooser chooser = shape_chooser(*this, settings);
  const std::int64_t rows = 2 * chooser.carried_items() * problem_.components + step_kernel().profile_rows;
  return TeamWorkspace::bytes(space_, workspace_table(*this, settings, chooser)) +
         rows * settings.cells * bytes_of(space_.precision());
}

BatchedStepper::BatchedStepper(const Model& model, const StepperSettings& settings,
                               const std::string& law_name)
    : space_(model.space()),
      method_(step_method(settings)),
      cells_(settings.cells),
      step_size_(settings.step_size()),
      chooser_(shape_chooser(model, settings)),
      whole_label_("chronoflux::step::" + law_name + "::chunks"),
      tiled_label_("chronoflux::step::" + law_name + "::tiles"),
      workspace_(space_, "step::workspace", workspace_table(model, settings, chooser_), cells_),
      carried_(space_, "step::carried", {2 * chooser_.carried_items(), model.problem().components, cells_}),
      peak_speeds_(space_, "step::peak_speeds", {team_slots(space_)}) {
  if (cells_ < method_.ghosts) throw std::invalid_argument("a grid is narrower than its stencil");
  set_to_zero(space_, peak_speeds_);
}

const LaunchShape& BatchedStepper::shape_for(std::int64_t items, std::int64_t steps) {
  const auto [place, is_new] = shapes_.try_emplace({items, steps});
  if (is_new) place->second = chooser_.choose(items, steps);
  return place->second;
}

void BatchedStepper::advance(const Batch& batch) {
  if (batch.items <= 0) return;
  const std::int64_t steps = std::max(batch.clock.steps, batch.last_steps);
  StepLaunch part{};
  part.batch = batch;
  part.shape = shape_for(batch.items, steps);
  part.method = method_;
  part.cells = cells_;
  part.step_size = step_size_;
  part.bytes_per_stage = batch.from.item_bytes() / method_.stages;
  part.peak_speeds = peak_speeds_;
  part.carried_in = carried_.first(chooser_.carried_items());
  part.carried_out = carried_.from(chooser_.carried_items());
  const TeamWorkspace workspace = workspace_.narrowed(
      row_entries(part.shape.longest(), bytes_of(space_.precision())), part.shape.widest_pass);
  while (part.items.end < batch.items) {
    part.items = {part.items.end, std::min(part.items.end + part.shape.items_per_launch, batch.items)};
    part.steps = {};
    part.next_round();
    launch(part.shape.tiles > 1 ? tiled_label_ : whole_label_, workspace, part);
  }
}

double BatchedStepper::peak_speed() {
  const std::vector<double> peaks = download(space_, peak_speeds_);
  return *std::max_element(peaks.begin(), peaks.end());
}

void BatchedStepper::forget_peak_speed() { set_to_zero(space_, peak_speeds_); }

}  // namespace chronoflux
