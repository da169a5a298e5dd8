#include "characteristic/strategy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "characteristic/cascade.hpp"
#include "characteristic/forecast.hpp"
#include "characteristic/iteration.hpp"
#include "characteristic/weight_table.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

// The lengths below were tuned at a CFL number of 0.8 for the shortest critical path, mostly on the three
// problems of the table in docs/characteristic.md.

/// Keeps every shift and table index within an int.
constexpr std::int64_t longest_span = std::int64_t{1} << 24;

constexpr int nested_grids = 2;

void refuse_unless(bool allowed, const Task& task, const std::string& key, const std::string& reason) {
  if (!allowed) throw InputError(fmt::format("{}: solver.{}: {}", task.run.source, key, reason));
}

void check_settings(const Task& task) {
  const SolverSettings& solver = task.run.solver;
  const auto only = [&](bool allowed, const char* key, const char* what) {
    refuse_unless(allowed, task, key, fmt::format("the characteristic coarse operator takes {}", what));
  };
  refuse_unless(task.equation.dimensions == 1, task, "coarse_operator",
                "characteristic is one-dimensional, since it follows each wave along one line; in two "
                "dimensions use rediscretize or space_time");
  refuse_unless(task.equation.has_eigensystem, task, "coarse_operator",
                fmt::format("characteristic needs an eigensystem, which {} does not have; use rediscretize",
                            task.equation.name));
  only(solver.levels.value_or(2) <= 3, "levels", "at most 3 levels");
  only(solver.cycle == Cycle::v, "cycle", "only V");
  only(solver.relaxation != Relaxation::fcfcf, "relaxation", "F or FCF");
  only(solver.relaxation_weight == 1, "relaxation_weight", "only 1");
  only(solver.restriction == Restriction::propagated, "restriction", "only propagated");
  only(solver.coarse_schemes.empty(), "coarse_schemes", "none, since it imitates the fine scheme");
  only(solver.initial_guess != InitialGuess::coarse, "initial_guess",
       "cascade, constant or sequential, since it steps errors and not states");
}

Chunking chunking_of(const Design& design) {
  return {design.chunk_steps, std::max<std::int64_t>(1, design.group), true, true};
}

/// Shocks take shape as waves cross cells, so lengths that suit a CFL number of 0.8 grow by this factor.
int slowness(double fine_cfl) { return static_cast<int>(std::lround(0.8 / std::clamp(fine_cfl, 0.02, 0.8))); }

/// Longer chunks converge faster and shorter ones relax sooner. The weak shocks of a system need some 60
/// steps to forget their shape, and a nested guess needs 36, which pays where it leaves few iterations. The
/// result is whole intervals between samples, and half of one more.
std::int64_t default_chunk_steps(std::int64_t window_steps, int slow, bool is_system, bool wants_nesting) {
  const double steps = static_cast<double>(window_steps) / slow;
  const double wanted = std::max({std::sqrt(steps / 2), is_system ? std::min(60.0, steps / 16) : 0.0,
                                  wants_nesting && steps >= 12 * 36 ? 36.0 : 0.0});
  const std::int64_t length =
      slow * (8 * std::clamp<std::int64_t>(std::llround((wanted - 4) / 8), 1, 15) + 4);
  return std::min(length, std::max<std::int64_t>(2, window_steps / 4));
}

void choose_steps_within_chunk(Design& design, int slow, bool settles_long, bool settles_whole_chunk) {
  const auto steps = static_cast<int>(design.chunk_steps);
  design.sample_every = std::max(1, std::min(steps / 2, slow * (steps >= 20 * slow ? 8 : 4)));
  const int settling = std::min(steps, slow * (settles_long && steps >= 44 * slow ? 12 : 4));
  const int early = (steps - settling) / design.sample_every * design.sample_every;
  design.settling_steps = settles_whole_chunk ? steps : steps - early;
  design.sharpening_steps = std::min(6 * slow, steps);
  design.coarse_sharpening_steps = std::min(16 * slow, steps);
}

/// Groups of g chunks make a sweep 2.2 g + chunks / g deep, which is least at this g. The third level must
/// shorten the sweep by a quarter to be worth its extra work.
std::int64_t default_group(Design design, std::int64_t chunks, bool required) {
  design.group = std::max<std::int64_t>(2, std::llround(std::sqrt(static_cast<double>(chunks) / 2.2)));
  while (design.group > 2 && taps_needed(design, design.group * design.chunk_steps) > most_taps)
    --design.group;
  const std::int64_t group = design.group;
  const double with_groups = sweep_parts(design, static_cast<double>(chunks)).depth();
  design.group = 0;
  return required || with_groups < 0.75 * sweep_parts(design, static_cast<double>(chunks)).depth() ? group
                                                                                                   : 0;
}

/// Two nested grids need chunks that halve twice and then outlast the lag. Their iterations repair what a
/// shorter sharpening leaves.
void choose_nesting(Design& design, int slow, bool is_system) {
  const int lag = 7 * slow;
  if (design.chunk_steps % (1 << nested_grids) != 0 || (design.chunk_steps >> nested_grids) <= lag) return;
  design.nested_grids = nested_grids;
  design.nested_lag = lag;
  design.gentle_iterations = 2;
  design.coarse_sharpening_steps = (is_system ? 8 : 4) * slow;
}

/// A scalar law's weak shocks count as contacts for the choice of steps. But one that draws in a few cells of
/// characteristics during a chunk forgets its shape, as any shock does.
bool keeps_jumps_sharp(const Task& task, std::int64_t chunk_steps) {
  constexpr double fewest_cells_drawn_in = 4;
  const Problem& problem = task.model.problem();
  if (problem.survey.contact_speed == 0 || problem.components > 1) return problem.survey.contact_speed > 0;
  const auto speed_at = [&](double value) { return task.equation.fastest_wave(problem.parameters, &value); };
  const double closing =
      speed_at(problem.left_edge[0] + problem.survey.weakest) - speed_at(problem.left_edge[0]);
  return std::abs(closing) * static_cast<double>(chunk_steps) * task.step_size <
         fewest_cells_drawn_in * problem.cell_width();
}

class CharacteristicStrategy final : public Strategy {
 public:
  CharacteristicStrategy(const Task& task, Design design)
      : model_(task.model),
        solver_(task.run.solver),
        window_steps_(task.window_steps),
        fine_cfl_(task.fine_cfl),
        design_(std::move(design)) {}

  Chunking chunking() const override { return chunking_of(design_); }

  std::vector<LevelPlan> coarse_levels() const override {
    std::vector<LevelPlan> levels;
    if (solver_.levels == 1) return levels;
    for (const std::int64_t span : {design_.chunk_steps, design_.chunk_steps * design_.group}) {
      if (span == 0) continue;
      LevelPlan& level = levels.emplace_back();
      level.span = span;
      level.cells = design_.fine.cells;
      level.description = fmt::format("characteristic, {} taps", table_shape(design_, span).taps);
      level.cfl = fine_cfl_ * static_cast<double>(span);
    }
    return levels;
  }

  InitialGuess initial_guess() const override {
    return solver_.initial_guess == InitialGuess::automatic ? InitialGuess::cascade : solver_.initial_guess;
  }

  Forecast forecast() const override {
    return characteristic_forecast(model_, solver_, design_, slab_of(window_steps_, chunking(), 0, 1));
  }

  std::int64_t bytes(const Slab& slab) const override {
    return characteristic_iteration_bytes(model_, design_, slab);
  }

  std::unique_ptr<Iteration> make_iteration(const Slab& slab, const Communicator& communicator,
                                            Effort& effort) const override {
    return make_characteristic_iteration(model_, design_, slab, communicator, effort);
  }

 private:
  const Model& model_;
  const SolverSettings& solver_;
  std::int64_t window_steps_;
  double fine_cfl_;
  Design design_;
};

}  // namespace

Design choose_design(const Task& task) {
  check_settings(task);
  const SolverSettings& solver = task.run.solver;
  const Problem& problem = task.model.problem();
  const bool is_system = problem.components > 1;
  // With the steps given, no pilot has looked ahead, and a system's jumps break into faster waves than they
  // hold.
  const double fine_cfl = task.run.time.steps && is_system
                              ? std::max(task.fine_cfl, std::min(0.8, 1.4 * task.fine_cfl))
                              : task.fine_cfl;
  const int slow = slowness(fine_cfl);
  Design design;
  design.filter.flat_jump =
      std::sqrt(smoothness_of(problem, task.run.scheme, Variables::characteristic)[0].epsilon);
  design.fine = {task.run.scheme, problem.cells, task.step_size};
  design.fine_cfl = std::max(0.0, fine_cfl - problem.cfl(0, task.step_size, problem.cells));
  design.diffusion = problem.viscosity / problem.cell_width() * (task.step_size / problem.cell_width());
  const bool has_cascade =
      solver.initial_guess == InitialGuess::automatic || solver.initial_guess == InitialGuess::cascade;
  // Another guess leaves ripples that last, which local means would hide.
  design.with_local_means = solver.stops_at_scheme_error() && has_cascade;
  design.charges = charges_for(problem, task.run.scheme, design.with_local_means);
  for (const FluxInfo& flux : task.equation.fluxes) {
    if (flux.name == task.run.scheme.flux) design.dissipation = flux.dissipation;
  }

  design.guess_cells = solver.guess_cells.value_or(32);
  const bool may_nest = has_cascade && base_level(design) > nested_grids;

  const std::vector<int>& factors = solver.coarsening;
  const std::int64_t steps =
      std::min({factors.empty() ? default_chunk_steps(task.window_steps, slow, is_system,
                                                      may_nest && solver.stops_at_scheme_error())
                                : factors[0],
                task.window_steps, longest_span / 2});
  design.chunk_steps = steps;
  design.keeps_jumps_sharp = keeps_jumps_sharp(task, steps);
  // Only the last digits of a system's shocks need long settling.
  choose_steps_within_chunk(design, slow, is_system && !solver.stops_at_scheme_error(),
                            solver.relaxation == Relaxation::fcf);

  const std::int64_t chunks = (task.window_steps - 1) / steps;
  if (solver.levels.value_or(3) == 3) {
    design.group = factors.size() > 1 ? factors[1] : default_group(design, chunks, solver.levels.has_value());
    design.group = std::min({design.group, std::max<std::int64_t>(2, chunks), longest_span / steps});
  }

  if (may_nest) choose_nesting(design, slow, is_system);
  // Only the families between the outer two have no shocks to swallow them.
  design.limits_short_waves = design.gentle_iterations > 0 && problem.components > 2;
  // With no nested grid to put it right, a system's guess must not miss a weak shock.
  if (is_system && design.nested_grids == 0) design.guess_cells = solver.guess_cells.value_or(64);
  return design;
}

std::unique_ptr<Strategy> make_characteristic_strategy(const Task& task, const Design& design) {
  return std::make_unique<CharacteristicStrategy>(task, design);
}

std::unique_ptr<Strategy> plan_characteristic(const Task& task) {
  return make_characteristic_strategy(task, choose_design(task));
}

}  // namespace chronoflux
