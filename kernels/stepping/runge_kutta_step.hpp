#pragma once

#include "kernels/stepping/face_fluxes.hpp"
#include "kernels/stepping/limiter.hpp"
#include "kernels/stepping/lookahead.hpp"
#include "kernels/stepping/reconstruct.hpp"

namespace chronoflux {

/// Writes a forward Euler step with all terms over the tile's left face values.
template <class Tile>
KOKKOS_FORCEINLINE_FUNCTION void step_with_terms(const Stage<Tile>& stage) {
  const Tile& tile = stage.tile;
  stage.team.for_padded_cells(
      tile.along.entries(), [current = stage.state, fluxes = tile.right_faces, for_left = tile.for_left(),
                             for_right = tile.for_right(), stepped = tile.left_faces, along = tile.along,
                             ratio = stage.step.ratio](int i) {
        const int next = i + along.stride();
        stepped.store(i, current(i) - ratio * ((fluxes(next) - fluxes(i)) + (for_left(next) - for_right(i))));
      });
  for_terms(stage, [&](const auto& term, const auto& site) { term.add_to_cells(site, tile.left_faces); });
}

/// Writes the next stage over the tile's left face values, by the paper's (8). With `watch`, it marks the
/// cells that the limiter should look at, and returns whether there are any.
template <bool HasTerms, class Law, class Real>
KOKKOS_FORCEINLINE_FUNCTION bool update_cells(const Stage<Tile<Law>>& stage, Real weight, bool watch) {
  using U = StateOf<Law>;
  const Tile<Law>& tile = stage.tile;
  const Field<Law::components, Real> current = stage.state;
  if constexpr (HasTerms) step_with_terms(stage);
  const auto advance_cell = [=, start = tile.state, fluxes = tile.right_faces, next = tile.left_faces,
                             along = tile.along, ratio = stage.step.ratio](int i) {
    U stepped = HasTerms ? next(i) : current(i) - ratio * (fluxes(i + along.stride()) - fluxes(i));
    next.store(i, stepped + weight * (start(i) - stepped));
    return stepped;
  };
  if constexpr (has_keeps<Law>) {
    if (watch) {
      return stage.team.any_cell(tile.along.entries(), [=, law = tile.law, suspects = tile.marks()](int i) {
        const U before = current(i);
        const bool suspect = is_suspect(law, before, advance_cell(i));
        suspects[i] = suspect ? Real(1) : Real(0);
        return suspect;
      });
    }
  }
  stage.team.for_padded_cells(tile.along.entries(), advance_cell);
  return false;
}

template <class Tile>
KOKKOS_FORCEINLINE_FUNCTION void add_terms(const Stage<Tile>& stage) {
  const Tile& tile = stage.tile;
  stage.team.for_padded_cells(tile.along.faces(),
                              [for_left = tile.for_left(), for_right = tile.for_right()](int f) {
                                for_left.store(f, {});
                                for_right.store(f, {});
                              });
  for_terms(stage, [](const auto& term, const auto& site) { term.add_to_faces(site); });
}

/// Sets the states on both sides of each face, and records the wave speeds if `measure` is set.
template <class Tile>
KOKKOS_FORCEINLINE_FUNCTION void find_face_states(const Stage<Tile>& stage, bool measure) {
  fill_ghosts(stage.team, stage.tile, stage.state, stage.method.ghosts);
  continue_ghosts(stage.team, stage.method, stage.tile, stage.state);
  reconstruct(stage, measure);
  if (stage.tile.has_sides()) add_terms(stage);
  set_end_faces(stage);
}

template <class Tile>
KOKKOS_FORCEINLINE_FUNCTION void find_fluxes(const Stage<Tile>& stage) {
  face_fluxes(stage, Fluxes{});
  for_terms(stage, [](const auto& term, const auto& site) { term.add_to_fluxes(site); });
}

template <class Law>
KOKKOS_FORCEINLINE_FUNCTION void runge_kutta_stage(const Stage<Tile<Law>>& stage, int number,
                                                   const Lookahead& ahead) {
  const StepMethod& method = stage.method;
  const bool has_terms = stage.tile.terms.any_is_active();
  ahead.request(ahead.input, number);
  find_face_states(stage, number == 0 && method.measures_speed);
  ahead.request(ahead.operand, number);
  find_fluxes(stage);
  ahead.request(ahead.output, number);

  const auto weight = start_weight<RealOf<Law>>(method.integrator, number);
  for (bool watch = method.positivity;; watch = false) {
    const bool suspect =
        has_terms ? update_cells<true>(stage, weight, watch) : update_cells<false>(stage, weight, watch);
    if (!suspect) break;
    if constexpr (has_keeps<Law>) limit_fluxes(stage);
  }
}

/// Takes the tile's state one step on from `time`.
template <class Real, class Law>
KOKKOS_FORCEINLINE_FUNCTION void runge_kutta_step(const Team<Real>& team, const StepMethod& method,
                                                  Tile<Law>& tile, const StepSize<Real>& step, double time,
                                                  const Lookahead& ahead) {
  for (int number = 0; number < method.stages; ++number) {
    tile.shed(method.ghosts);
    const Stage<Tile<Law>> stage{team, method,
                                 tile, number == 0 ? tile.state : tile.stage,
                                 step, time + stage_time(number) * step.duration};
    runge_kutta_stage(stage, number, ahead);
    exchange(tile.stage, tile.left_faces);
    if (has_keeps<Law> && method.positivity) tile.shed(limiter_reach);
  }
  exchange(tile.state, tile.stage);
}

}  // namespace chronoflux
