#include "mgrit/fas.hpp"

#include <utility>

namespace chronoflux {
namespace {

/// The arrays of one level. Both the allocation and its forecast read this.
struct LevelExtents {
  Extents nodes;
  Extents forcing;
  Extents propagated;
  Extents restricted;
};

LevelExtents extents_of(const std::vector<StepperSettings>& levels, std::size_t l, const Problem& problem,
                        const Slab& slab) {
  const auto rows = [&](std::int64_t count, std::size_t level) {
    return problem.levels(count, levels[level].cells);
  };
  const auto steps = [&](std::size_t level) { return slab.steps() / levels[level].span; };
  LevelExtents extents;
  // Levels 0 and 1 have the same nodes, and trade arrays. One more row takes the end of the tail.
  extents.nodes = rows(steps(std::max<std::size_t>(l, 1)) + 2, l);
  if (l > 0) extents.forcing = rows(steps(l), l);
  if (l + 1 < levels.size() && levels[l + 1].cells != levels[l].cells) {
    extents.propagated = rows(steps(l + 1) + 2, l);
    extents.restricted = rows(steps(l + 1) + 1, l + 1);
  }
  return extents;
}

}  // namespace

double step_charge(const Problem& problem, const Scheme& fine, const StepperSettings& level) {
  const double share = step_cost(problem, level.scheme) / step_cost(problem, fine);
  if (level.matching == Matching::none) return share;
  const Charges charges = charges_for(problem, fine);
  return share + static_cast<double>(level.span - 1) *
                     (level.matching == Matching::first ? charges.matched1 : charges.matched0);
}

FasIteration::FasIteration(const Model& model, const std::vector<StepperSettings>& levels,
                           const SolverSettings& solver, const Slab& slab, const Communicator& communicator,
                           Effort& effort)
    : problem_(model.problem()),
      space_(model.space()),
      solver_(solver),
      effort_(effort),
      slab_(slab),
      charges_(charges_for(problem_, levels[0].scheme)),
      neighbours_(space_, communicator, slab.working_ranks, problem_.levels(1)),
      levels_(levels.size()),
      residuals_(model, slab.chunks) {
  for (Index l = 0; l < levels.size(); ++l) {
    const LevelExtents extents = extents_of(levels, l, problem_, slab);
    const std::string label = "mgrit::level" + std::to_string(l);
    Level& level = levels_[l];
    level.stepper = model.make_stepper(levels[l]);
    level.cells = levels[l].cells;
    level.is_finest = l == 0;
    level.grid_share = problem_.grid_share(level.cells);
    level.step_charge = step_charge(problem_, levels[0].scheme, levels[l]);
    level.item_charge = charges_.item;
    level.pass_charge = charges_.pass;
    level.step_size = levels[l].step_size();
    level.steps = slab.steps() / levels[l].span;
    level.factor = l < coarsest() ? levels[l + 1].span / levels[l].span : 1;
    level.chunks = level.steps / level.factor;
    level.nodes = RowArray(space_, label + "::nodes", extents.nodes);
    level.forcing = RowArray(space_, label + "::forcing", extents.forcing);
    level.propagated = RowArray(space_, label + "::propagated", extents.propagated);
    level.restricted = RowArray(space_, label + "::restricted", extents.restricted);
  }
}

std::int64_t FasIteration::bytes(const Model& model, const std::vector<StepperSettings>& levels,
                                 const Slab& slab) {
  auto total = static_cast<double>(Residuals::bytes(model, slab.chunks));
  for (Index l = 0; l < levels.size(); ++l) {
    const LevelExtents all = extents_of(levels, l, model.problem(), slab);
    for (const Extents& extents : {all.nodes, all.forcing, all.propagated, all.restricted}) {
      total += static_cast<double>(extents.items) * static_cast<double>(model.level_bytes()) *
               model.problem().grid_share(extents.nx);
    }
    total += static_cast<double>(model.stepper_bytes(levels[l]));
  }
  return static_cast<std::int64_t>(std::min(total, 1e18));
}

void FasIteration::remap(Rows to, Rows from) const {
  // States go to the coarser grid as plain means, which are physical. Changes come back with slopes.
  remap_levels(space_, problem_, to, from, to.extents.nx > from.extents.nx);
  const double share = problem_.grid_share(std::max(to.extents.nx, from.extents.nx));
  const double each = to.extents.nx == from.extents.nx ? charges_.pass : charges_.regrid;
  effort_.steps.parallel(share * each * static_cast<double>(to.items()), each);
}

Rows FasIteration::propagated(Index l) const {
  return coarsens_space(l) ? levels_[l].propagated : levels_[l + 1].nodes;
}

void FasIteration::guess(Rows window_start, double start_time, bool given) {
  const Phase phase(effort_.timers, "guess");
  for (Level& level : levels_)
    level.start_time = start_time + static_cast<double>(slab_.step_of(0)) * levels_[0].step_size;
  if (!given) copy_rows(space_, levels_[0].nodes.first(1), window_start);
  levels_[0].ghost_is_stale = false;
  for (Index l = 0; l < coarsest(); ++l) remap(levels_[l + 1].nodes.first(1), levels_[l].nodes);
  if (given) return;
  solve_coarsest(Purpose::guess);
  for (Index l = coarsest(); l-- > 0;) interpolate_to(l, Purpose::guess);
}

double FasIteration::relax() {
  propagate(0);
  const Phase phase(effort_.timers, "residual");
  residuals_.measure(propagated(0).from(1), levels_[0].nodes.from(1));
  effort_.steps.parallel(charges_.norm * static_cast<double>(slab_.chunks), charges_.norm);
  return levels_[0].stepper->take_peak_speed();
}

void FasIteration::correct(std::int64_t /*first*/) {
  if (solver_.cycle == Cycle::f) f_cycle();
  v_cycle(0);
  // Only the peak speed of a whole iterate, which `relax` measures, is of interest.
  levels_[0].stepper->forget_peak_speed();
}

/// The paper's Algorithm 1. The level's chunks have been propagated already.
void FasIteration::v_cycle(Index l) {
  const int c_relaxations =
      solver_.relaxation == Relaxation::f ? 0 : (solver_.relaxation == Relaxation::fcf ? 1 : 2);
  for (Index level = l; level < coarsest(); ++level) {
    if (level > l) propagate(level);
    for (int sweep = 0; sweep < c_relaxations; ++sweep) {
      relax_c_points(level);
      propagate(level);
    }
    restrict_from(level);
  }
  {
    const Phase phase(effort_.timers, "coarse_solve");
    solve_coarsest(Purpose::cycle);
  }
  const Phase phase(effort_.timers, "relaxation");
  for (Index level = coarsest(); level-- > l;) interpolate_to(level, Purpose::cycle);
}

/// All of an F-cycle but its last V-cycle.
void FasIteration::f_cycle() {
  for (Index l = 0; l < coarsest(); ++l) {
    if (l > 0) propagate_without_relaxing(l);
    restrict_from(l);
  }
  for (Index l = coarsest(); l > 0; --l) {
    v_cycle(l);
    {
      const Phase phase(effort_.timers, "relaxation");
      interpolate_to(l - 1, Purpose::cycle);
    }
    propagate(l - 1);
  }
}

/// F-relaxation, the paper's (36), and the step onto the next C-point in one launch, without storing the
/// F-points. The result is the coarse guess of its (40).
void FasIteration::propagate(Index l) {
  const Phase phase(effort_.timers, "relaxation");
  Level& level = levels_[l];
  Batch batch = level.batch_at(0, level.factor);
  batch.from = level.c_points();
  batch.to = propagated(l).from(1);
  batch.items = level.chunks;
  batch.clock.steps = level.factor;
  batch.forcing = {level.forcing, level.factor};
  if (l == 0 && slab_.is_last()) {
    batch.items += 1;
    batch.last_steps = level.tail_steps();
  }
  advance_chunks(level, batch, neighbours_, effort_.steps);
}

void FasIteration::propagate_without_relaxing(Index l) {
  const Phase phase(effort_.timers, "restriction");
  Level& level = levels_[l];
  Batch batch = level.batch_at(level.factor - 1, level.factor);
  batch.from = level.nodes.from(level.factor - 1).every(level.factor);
  batch.to = propagated(l).from(1);
  batch.items = level.chunks;
  batch.forcing = {level.forcing.from(level.factor - 1), level.factor};
  advance_chunks(level, batch, neighbours_, effort_.steps);
}

void FasIteration::relax_c_points(Index l) {
  const Phase phase(effort_.timers, "relaxation");
  Level& level = levels_[l];
  const Rows points = level.c_points().from(1);
  const Rows stepped = propagated(l).from(1).first(level.chunks);
  const double weight = solver_.relaxation_weight;
  if (weight == 1) {
    remap(points, stepped);
  } else {
    combine_rows(space_, stepped, -weight, points, weight);
    add_corrections(level, points, stepped, effort_.steps);
  }
  level.ghost_is_stale = true;
}

/// The coarse level's g, by the paper's (39).
void FasIteration::restrict_from(Index l) {
  const Phase phase(effort_.timers, "restriction");
  const Level& fine = levels_[l];
  Level& coarse = levels_[l + 1];
  const Rows guess = coarse.nodes.from(1).first(coarse.steps);
  Rows old_points = fine.c_points();
  if (coarsens_space(l)) {
    remap(fine.restricted, old_points);
    remap(guess, fine.propagated.from(1));
    old_points = fine.restricted;
  }
  Batch batch = coarse.batch_at(0, 1);
  batch.from = old_points;
  batch.to = coarse.forcing;
  batch.subtract_from = guess;
  batch.items = coarse.steps;
  coarse.ghost_is_stale = false;
  advance_chunks(coarse, batch, neighbours_, effort_.steps);
  if (solver_.restriction == Restriction::injection) remap(guess, old_points.from(1));
  coarse.ghost_is_stale = true;
}

/// The paper's (41).
void FasIteration::solve_coarsest(Purpose purpose) {
  Level& level = levels_.back();
  neighbours_.receive(level.nodes);
  level.ghost_is_stale = false;
  Batch batch = level.batch_at(0, 0);
  batch.from = level.nodes;
  batch.clock.steps = level.steps;
  batch.samples.rows = level.nodes.from(1);
  if (purpose == Purpose::cycle) batch.forcing.rows = level.forcing;
  level.stepper->advance(batch);
  neighbours_.send(level.nodes.from(level.steps));
  const double steps = level.charge_per_step(batch) * static_cast<double>(level.steps);
  effort_.steps.serial(level.grid_share * steps, steps);
}

/// The paper's (42).
void FasIteration::interpolate_to(Index l, Purpose purpose) {
  Level& fine = levels_[l];
  Level& coarse = levels_[l + 1];
  if (coarsens_space(l)) {
    correct_finer_grid(l, purpose);
  } else if (l == 0) {
    std::swap(fine.nodes, coarse.nodes);
  } else {
    remap(fine.c_points(), coarse.nodes);
  }
  fine.ghost_is_stale = coarsens_space(l) || coarse.ghost_is_stale;
  // On level 0, the next `propagate` is the F-relaxation.
  if (l > 0) relax_f_points(l, purpose);
}

/// The coarse grid cannot hold the fine one's detail, so it supplies only a change: to the propagated
/// C-points in a cycle, and to the window's start in a guess.
void FasIteration::correct_finer_grid(Index l, Purpose purpose) {
  Level& fine = levels_[l];
  const Rows solved = levels_[l + 1].nodes.from(1);
  const Rows points = fine.c_points().from(1);
  const Rows change = fine.propagated.from(1).first(fine.chunks);
  if (purpose == Purpose::guess) {
    copy_rows(space_, points, fine.nodes.repeated());
    remap(change, solved);
    combine_rows(space_, change, -1, points, 1);
  } else {
    const Rows coarse_change = fine.restricted.first(fine.chunks);
    copy_rows(space_, points, change);
    remap(coarse_change, points);
    combine_rows(space_, coarse_change, 1, solved, -1);
    remap(change, coarse_change);
  }
  add_corrections(fine, points, change, effort_.steps);
}

void FasIteration::relax_f_points(Index l, Purpose purpose) {
  Level& level = levels_[l];
  Batch batch = level.batch_at(0, level.factor);
  batch.from = level.c_points();
  batch.items = level.chunks + 1;
  batch.clock.steps = level.factor - 1;
  batch.last_steps = level.tail_steps();
  batch.samples = {level.nodes.from(1), level.factor};
  if (purpose == Purpose::cycle) batch.forcing = {level.forcing, level.factor};
  advance_chunks(level, batch, neighbours_, effort_.steps);
}

}  // namespace chronoflux
