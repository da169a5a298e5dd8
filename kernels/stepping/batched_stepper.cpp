#include "kernels/stepping/batched_stepper.hpp"

#include <algorithm>

#include "kernels/numerics/fluxes/all.hpp"

namespace chronoflux {
namespace {

StepMethod step_method(const Problem& problem, const StepperSettings& settings) {
  const Scheme& scheme = settings.scheme;
  if (settings.cells < fewest_cells(scheme))
    throw std::invalid_argument("a grid is narrower than its stencil");
  StepMethod method{};
  method.order = scheme.order;
  method.weights = scheme.weights;
  method.characteristic = scheme.variables == Variables::characteristic;
  // Sound at an eighth of the fastest wave is enough to clean up two cold streams that part.
  method.added_heat = problem.has_traces ? 0.03 * square(problem.scale.speed) : 0;
  // Thinner water is left behind on every beach. Sliding on, it would only shorten the step.
  method.thinnest_film = 1e-6 * problem.scale.amount;
  method.flux = Fluxes::index_of(scheme.flux);
  method.integrator = runge_kutta(scheme.integrator);
  method.positivity = scheme.positivity;
  method.matching = settings.matching;
  method.span = settings.span;
  method.ghosts = fewest_cells(scheme);
  method.ratio =
      settings.fine_step_size * static_cast<double>(settings.span) / (problem.length / settings.cells);
  method.grid_speed = 1 / method.ratio;
  method.fine_ratio = settings.fine_step_size / problem.cell_width();
  return method;
}

}  // namespace

std::int64_t Model::stepper_bytes(const StepperSettings& settings) const {
  const LaunchShapes shapes =
      choose_launch_shapes(problem(), settings.cells, step_method(problem(), settings));
  const std::int64_t rows = 2 * shapes.tiled_chunks * problem().components + (problem().bed.empty() ? 0 : 1);
  return TeamWorkspace::bytes(shapes.whole.workspace_doubles) +
         TeamWorkspace::bytes(shapes.tiled.workspace_doubles) +
         rows * settings.cells * std::int64_t{sizeof(double)};
}

int Model::teams_per_step(const StepperSettings& settings) const {
  const LaunchShapes shapes =
      choose_launch_shapes(problem(), settings.cells, step_method(problem(), settings));
  return std::min(shapes.tiled.tiles, back_end().concurrent_teams);
}

BatchedStepper::BatchedStepper(const Problem& problem, const StepperSettings& settings,
                               const std::string& law_name)
    : method_(step_method(problem, settings)),
      cells_(settings.cells),
      shapes_(choose_launch_shapes(problem, cells_, method_)),
      whole_label_("chronoflux::step::" + law_name + "::chunks"),
      tiled_label_("chronoflux::step::" + law_name + "::tiles"),
      whole_workspace_("step::chunk_workspace", shapes_.whole.workspace_doubles),
      tiled_workspace_("step::tile_workspace", shapes_.tiled.workspace_doubles),
      carried_("step::carried", {2 * shapes_.tiled_chunks, std::int64_t{problem.components} * cells_}),
      bed_("step::bed", average_onto(problem.bed, 1, cells_)),
      peak_speeds_("step::peak_speeds", std::vector<double>(team_slots(), 0.0)) {}

void BatchedStepper::advance(const Advance& batch) {
  const std::int64_t steps = std::max(batch.steps, batch.last_steps);
  StepLaunch part{batch, shapes_.whole, method_, cells_, 0,           batch.chunks,
                  0,     steps,         {},      {},     bed_.data(), peak_speeds_.data()};
  part.method.ratio *= batch.step_share;
  if (batch.chunks >= shapes_.tiled_below) {
    launch(whole_label_, whole_workspace_, part);
    return;
  }
  part.shape = shapes_.tiled;
  part.carried_in = carried_.rows();
  part.carried_out = carried_.from(shapes_.tiled_chunks);
  for (part.first_chunk = 0; part.first_chunk < batch.chunks; part.first_chunk += part.chunks) {
    part.chunks = std::min(shapes_.tiled_chunks, batch.chunks - part.first_chunk);
    part.end_step = 0;
    do {
      part.first_step = part.end_step;
      part.end_step = std::min(steps, part.first_step + part.shape.steps_per_launch);
      launch(tiled_label_, tiled_workspace_, part);
      std::swap(part.carried_in, part.carried_out);
    } while (part.end_step < steps);
  }
}

double BatchedStepper::take_peak_speed() {
  const double peak = largest_magnitude(peak_speeds_.data(), peak_speeds_.size());
  const Rows all{peak_speeds_.data(), peak_speeds_.size()};
  combine_rows(all, 0, all, 0, {1, peak_speeds_.size()});
  return peak;
}

}  // namespace chronoflux
