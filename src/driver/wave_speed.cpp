#include "driver/wave_speed.hpp"

#include <algorithm>
#include <cmath>

#include "mgrit/fas_strategy.hpp"
#include "mgrit/fine_stepping.hpp"

namespace chronoflux {
namespace {

constexpr std::int64_t block_steps = 16;

/// Steps in blocks, at a step size that follows the fastest wave so far, while `go_on(blocks done)`.
double run_pilot(const Setup& setup, std::vector<double> state, double duration,
                 const std::function<bool(std::int64_t)>& go_on) {
  constexpr int most_retries = 48;  // A thin film on a slope can outrun its own waves a million times.
  const Model& model = *setup.model;
  StepperSettings settings = setup.fine_settings(0);
  settings.cells = static_cast<int>(state.size()) / model.problem().components;
  // An unstable scheme's own growth is no wave.
  if (stable_cfl(settings.scheme) == 0) settings.scheme.integrator = Integrator::ssprk3;
  const double cell_width = model.problem().length / settings.cells;
  const double cfl = std::clamp(setup.run.time.cfl, 0.4, 0.8);

  double peak = model.fastest_wave(state);
  double assumed = peak;
  std::optional<FineStepping> stepping;
  int retries = 0;
  for (std::int64_t blocks = 0; duration > 0 && assumed > 0 && retries <= most_retries && go_on(blocks);
       ++blocks) {
    const double step_size = std::min(cfl * cell_width / assumed, duration);
    if (!stepping || std::abs(step_size / settings.fine_step_size - 1) > 0.01) {
      settings.fine_step_size = step_size;
      stepping.emplace(model, settings);
    }
    const double steps = std::min<double>(block_steps, std::ceil(duration / settings.fine_step_size));
    stepping->start_from(state);
    stepping->advance(static_cast<std::int64_t>(steps));
    std::vector<double> next = stepping->host_state();
    const double speed = std::max(stepping->stepper().take_peak_speed(), model.fastest_wave(next));
    if (model.first_bad_cell(next) >= 0 || speed * settings.fine_step_size > 1.1 * cfl * cell_width) {
      assumed = speed > assumed && speed < 1.5 * assumed ? speed : 1.5 * assumed;
      ++retries;
      continue;
    }
    retries = 0;
    peak = std::max(peak, speed);
    assumed = std::max(assumed, speed);
    duration -= steps * settings.fine_step_size;
    state = std::move(next);
  }
  return peak;
}

}  // namespace

double estimate_peak_speed(const Setup& setup, const std::vector<double>& state, double duration) {
  // These keep planning to a fraction of a second.
  constexpr int most_probed_cells = 1 << 16;
  constexpr std::int64_t most_pilot_blocks = 512;
  const Problem& problem = setup.model->problem();
  const double at_start = setup.model->fastest_wave(state);
  if (problem.components == 1) return at_start;

  const int probe_cells = std::min(problem.cells, most_probed_cells);
  const int pilot_cells = std::min(problem.cells, std::clamp(problem.cells / 4, 64, 256));
  const auto pilot = [&](int cells, std::int64_t most_blocks) {
    return run_pilot(setup, average_onto(state, problem.components, cells), duration,
                     [=](std::int64_t blocks) { return blocks < most_blocks; });
  };
  return std::max({at_start, pilot(probe_cells, 4), pilot(pilot_cells, most_pilot_blocks)});
}

double measure_peak_speed(const Setup& setup, const std::vector<double>& state, double duration,
                          const std::function<bool()>& interrupted) {
  return run_pilot(setup, state, duration, [&](std::int64_t /*blocks*/) { return !interrupted(); });
}

}  // namespace chronoflux
