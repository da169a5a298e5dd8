#pragma once

#include "kernels/stepping/ghosts.hpp"

namespace chronoflux {

/// One long step that imitates M = `method.span` steps of classic Lax-Friedrichs, u ← E u - Δt D f(u):
///   zeroth order:  E^M u - M Δt D f(u)
///   first order:   E^M u - Δt Σ E^(j-1) D f(E^(M-j) u), by Horner's rule.
template <class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION void matched_step(const Team& team, const Law& law, const StepMethod& method,
                                              Tile<D>& tile) {
  const bool first_order = method.matching == Matching::first;
  const double scale = 0.5 * (first_order ? method.ratio / static_cast<double>(method.span) : method.ratio);
  // An inflow state is fixed, so the change beyond an inflow end is zero.
  const Ends<D> change_ends{tile.ends.left, tile.ends.right, {}, {}, false, false};
  Field<D> change = tile.left_faces;
  Field<D> next_change = tile.right_faces;
  for (std::int64_t j = 0; j < method.span; ++j) {
    const Field<D> state = tile.state;
    const Field<D> smoothed = tile.stage;
    fill_ghosts(team, law, state, tile.cells, 1, tile.ends);
    const auto transport = [=](int i) { return scale * (law.flux(state(i + 1)) - law.flux(state(i - 1))); };
    if (j == 0) {
      team.for_padded_cells(tile.cells, [=](int i) { change.store(i, transport(i)); });
    } else if (first_order) {
      fill_ghosts(team, law, change, tile.cells, 1, change_ends);
      team.for_padded_cells(tile.cells, [=](int i) {
        next_change.store(i, 0.5 * (change(i + 1) + change(i - 1)) + transport(i));
      });
      exchange(change, next_change);
    }
    team.for_padded_cells(tile.cells, [=](int i) { smoothed.store(i, 0.5 * (state(i + 1) + state(i - 1))); });
    exchange(tile.state, tile.stage);
  }
  team.for_padded_cells(tile.cells, [=, state = tile.state](int i) { state.store(i, state(i) - change(i)); });
}

}  // namespace chronoflux
