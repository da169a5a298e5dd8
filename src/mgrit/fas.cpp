#include "mgrit/fas.hpp"

#include <utility>

namespace chronoflux {
namespace {

/// The arrays of one level. Both the allocation and its forecast read this.
struct LevelExtents {
  Extent nodes;
  Extent forcing;
  Extent propagated;
  Extent restricted;
};

LevelExtents extents_of(const std::vector<StepperSettings>& levels, std::size_t l, int components,
                        const Slab& slab) {
  const auto width = [&](std::size_t level) { return std::int64_t{components} * levels[level].cells; };
  const auto steps = [&](std::size_t level) { return slab.steps() / levels[level].span; };
  // Levels 0 and 1 have the same nodes, and trade arrays. One more row takes the end of the tail.
  LevelExtents extents{{steps(std::max<std::size_t>(l, 1)) + 2, width(l)}, {}, {}, {}};
  if (l > 0) extents.forcing = {steps(l), width(l)};
  if (l + 1 < levels.size() && width(l + 1) != width(l)) {
    extents.propagated = {steps(l + 1) + 2, width(l)};
    extents.restricted = {steps(l + 1) + 1, width(l + 1)};
  }
  return extents;
}

}  // namespace

FasIteration::FasIteration(const Model& model, const std::vector<StepperSettings>& levels,
                           const SolverSettings& solver, const Slab& slab, const Communicator& communicator,
                           Effort& effort)
    : problem_(model.problem()),
      solver_(solver),
      effort_(effort),
      has_tail_(slab.is_last()),
      neighbours_(communicator, slab.working_ranks, problem_.width()),
      levels_(levels.size()),
      defects_(problem_, slab.chunks) {
  for (Index l = 0; l < levels.size(); ++l) {
    const LevelExtents extents = extents_of(levels, l, problem_.components, slab);
    const std::string label = "mgrit::level" + std::to_string(l);
    Level& level = levels_[l];
    level.stepper = model.make_stepper(levels[l]);
    level.width = extents.nodes.width;
    level.cells = levels[l].cells;
    level.step_work = static_cast<double>(level.cells) / problem_.cells;
    level.steps = slab.steps() / levels[l].span;
    level.factor = l < coarsest() ? levels[l + 1].span / levels[l].span : 1;
    level.chunks = level.steps / level.factor;
    level.nodes = RowArray(label + "::nodes", extents.nodes);
    level.forcing = RowArray(label + "::forcing", extents.forcing);
    level.propagated = RowArray(label + "::propagated", extents.propagated);
    level.restricted = RowArray(label + "::restricted", extents.restricted);
  }
}

std::int64_t FasIteration::bytes(const Model& model, const std::vector<StepperSettings>& levels,
                                 const Slab& slab) {
  auto total = static_cast<double>(Defects::bytes(model.problem(), slab.chunks));
  for (Index l = 0; l < levels.size(); ++l) {
    const LevelExtents extents = extents_of(levels, l, model.problem().components, slab);
    for (const Extent& extent : {extents.nodes, extents.forcing, extents.propagated, extents.restricted}) {
      total += static_cast<double>(extent.rows) * static_cast<double>(extent.width) * sizeof(double);
    }
    total += static_cast<double>(model.stepper_bytes(levels[l]));
  }
  return static_cast<std::int64_t>(std::min(total, 1e18));
}

Remap FasIteration::remap(Index from, Index to) const {
  return {problem_.components, levels_[from].cells, levels_[to].cells, problem_.left == Boundary::periodic};
}

Rows FasIteration::propagated(Index l) const {
  return coarsens_space(l) ? levels_[l].propagated.rows() : levels_[l + 1].nodes.rows();
}

void FasIteration::guess(Rows window_start, bool given) {
  const Phase phase(effort_.seconds, "guess");
  if (!given) copy_rows(levels_[0].nodes.rows(), window_start, {1, levels_[0].width});
  levels_[0].ghost_is_stale = false;
  for (Index l = 0; l < coarsest(); ++l) {
    if (coarsens_space(l)) {
      remap_rows(levels_[l + 1].nodes.rows(), levels_[l].nodes.rows(), 1, remap(l, l + 1));
    } else {
      copy_rows(levels_[l + 1].nodes.rows(), levels_[l].nodes.rows(), {1, levels_[l].width});
    }
  }
  if (given) return;
  solve_coarsest(Purpose::guess);
  for (Index l = coarsest(); l-- > 0;) interpolate_to(l, Purpose::guess);
}

double FasIteration::relax() {
  const Level& fine = levels_[0];
  propagate(0);
  const Phase phase(effort_.seconds, "residual");
  defects_.measure(propagated(0).from(1), fine.nodes.from(1), 0, fine.chunks);
  return fine.stepper->take_peak_speed();
}

void FasIteration::correct(const Allowance& /*allowance*/) {
  if (solver_.cycle == Cycle::f) f_cycle();
  v_cycle(0);
  // Only the peak speed of a whole iterate, which `relax` measures, is of interest.
  if (solver_.cycle == Cycle::f || solver_.relaxation != Relaxation::f) levels_[0].stepper->take_peak_speed();
}

/// The level's chunks have been propagated already.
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
    const Phase phase(effort_.seconds, "coarse_solve");
    solve_coarsest(Purpose::cycle);
  }
  const Phase phase(effort_.seconds, "relaxation");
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
      const Phase phase(effort_.seconds, "relaxation");
      interpolate_to(l - 1, Purpose::cycle);
    }
    propagate(l - 1);
  }
}

/// F-relaxation and the step onto the next C-point in one launch, without storing the F-points.
void FasIteration::propagate(Index l) {
  const Phase phase(effort_.seconds, "relaxation");
  Level& level = levels_[l];
  Advance batch;
  batch.from = level.c_points();
  batch.to = propagated(l).from(1);
  batch.chunks = level.chunks;
  batch.steps = level.factor;
  batch.forcing = {level.forcing.rows(), level.factor};
  if (l == 0 && has_tail_) {
    batch.chunks += 1;
    batch.last_steps = level.tail_steps();
  }
  advance_chunks(level, batch, neighbours_, effort_.steps);
}

void FasIteration::propagate_without_relaxing(Index l) {
  const Phase phase(effort_.seconds, "restriction");
  Level& level = levels_[l];
  Advance batch;
  batch.from = level.nodes.from(level.factor - 1).every(level.factor);
  batch.to = propagated(l).from(1);
  batch.chunks = level.chunks;
  batch.forcing = {level.forcing.from(level.factor - 1), level.factor};
  advance_chunks(level, batch, neighbours_, effort_.steps);
}

void FasIteration::relax_c_points(Index l) {
  const Phase phase(effort_.seconds, "relaxation");
  Level& level = levels_[l];
  const Rows points = level.c_points().from(1);
  const Rows stepped = propagated(l).from(1);
  const Extent extent{level.chunks, level.width};
  const double weight = solver_.relaxation_weight;
  if (weight == 1) {
    copy_rows(points, stepped, extent);
  } else {
    combine_rows(stepped, -weight, points, weight, extent);
    add_corrections(level, points, stepped);
  }
  level.ghost_is_stale = true;
}

void FasIteration::restrict_from(Index l) {
  const Phase phase(effort_.seconds, "restriction");
  const Level& fine = levels_[l];
  Level& coarse = levels_[l + 1];
  const Extent extent{coarse.steps, coarse.width};
  Rows old_points = fine.c_points();
  if (coarsens_space(l)) {
    remap_rows(fine.restricted.rows(), old_points, coarse.steps + 1, remap(l, l + 1));
    remap_rows(coarse.nodes.from(1), fine.propagated.from(1), coarse.steps, remap(l, l + 1));
    old_points = fine.restricted.rows();
  }
  Advance batch;
  batch.from = old_points;
  batch.to = coarse.forcing.rows();
  batch.subtract_from = coarse.nodes.from(1);
  batch.chunks = coarse.steps;
  coarse.ghost_is_stale = false;
  advance_chunks(coarse, batch, neighbours_, effort_.steps);
  if (solver_.restriction == Restriction::injection)
    copy_rows(coarse.nodes.from(1), old_points.from(1), extent);
  coarse.ghost_is_stale = true;
}

void FasIteration::solve_coarsest(Purpose purpose) {
  Level& level = levels_.back();
  neighbours_.receive(level.nodes[0], level.width);
  level.ghost_is_stale = false;
  Advance batch;
  batch.from = level.nodes.rows();
  batch.steps = level.steps;
  batch.trail.rows = level.nodes.from(1);
  if (purpose == Purpose::cycle) batch.forcing.rows = level.forcing.rows();
  level.stepper->advance(batch);
  neighbours_.send(level.nodes[level.steps], level.width);
  effort_.steps.serial(level.step_work * static_cast<double>(level.steps), static_cast<double>(level.steps));
}

void FasIteration::interpolate_to(Index l, Purpose purpose) {
  Level& fine = levels_[l];
  Level& coarse = levels_[l + 1];
  if (coarsens_space(l)) {
    correct_finer_grid(l, purpose);
  } else if (l == 0) {
    std::swap(fine.nodes, coarse.nodes);
  } else {
    copy_rows(fine.c_points(), coarse.nodes.rows(), {fine.chunks + 1, fine.width});
  }
  fine.ghost_is_stale = coarsens_space(l) || coarse.ghost_is_stale;
  // On level 0, the next `propagate` is the F-relaxation.
  if (l > 0) relax_f_points(l, purpose);
}

/// The coarse grid cannot hold the fine one's detail, so it supplies only a change: to the propagated
/// C-points in a cycle, and to the window's start in a guess.
void FasIteration::correct_finer_grid(Index l, Purpose purpose) {
  Level& fine = levels_[l];
  const Level& coarse = levels_[l + 1];
  const Rows points = fine.c_points().from(1);
  const Rows change = fine.propagated.from(1);
  const Extent extent{fine.chunks, fine.width};
  if (purpose == Purpose::guess) {
    copy_rows(points, fine.nodes.rows().repeated(), extent);
    remap_rows(change, coarse.nodes.from(1), fine.chunks, remap(l + 1, l));
    combine_rows(change, -1, points, 1, extent);
  } else {
    copy_rows(points, change, extent);
    remap_rows(fine.restricted.rows(), points, fine.chunks, remap(l, l + 1));
    combine_rows(fine.restricted.rows(), 1, coarse.nodes.from(1), -1, {fine.chunks, coarse.width});
    remap_rows(change, fine.restricted.rows(), fine.chunks, remap(l + 1, l));
  }
  add_corrections(fine, points, change);
}

void FasIteration::relax_f_points(Index l, Purpose purpose) {
  Level& level = levels_[l];
  Advance batch;
  batch.from = level.c_points();
  batch.chunks = level.chunks + 1;
  batch.steps = level.factor - 1;
  batch.last_steps = level.tail_steps();
  batch.trail = {level.nodes.from(1), level.factor};
  if (purpose == Purpose::cycle) batch.forcing = {level.forcing.rows(), level.factor};
  advance_chunks(level, batch, neighbours_, effort_.steps);
}

}  // namespace chronoflux
