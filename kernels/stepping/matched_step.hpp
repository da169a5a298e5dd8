#pragma once

#include "kernels/stepping/ghosts.hpp"

namespace chronoflux {

/// One long step that imitates M = `method.span` steps of classic Lax-Friedrichs, u ← E u - Δt D f(u):
///   zeroth order, the paper's (46):  E^M u - M Δt D f(u)
///   first order, its (48):           E^M u - Δt Σ E^(j-1) D f(E^(M-j) u), by Horner's rule.
template <class Real, class Tile>
KOKKOS_FORCEINLINE_FUNCTION void matched_step(const Team<Real>& team, const StepMethod& method, Tile& tile,
                                              Real ratio) {
  using States = typename Tile::States;
  const bool first_order = method.matching == Matching::first;
  const Real scale = half_of(first_order ? ratio / static_cast<Real>(method.span) : ratio);
  const auto law = tile.law;
  const auto along = tile.along;
  const auto neighbours = [=](const States& field, int i) {
    return 0.5 * (field(i + along.stride()) + field(i - along.stride()));
  };
  States change = tile.left_faces;
  States next_change = tile.right_faces;
  for (std::int64_t j = 0; j < method.span; ++j) {
    const States state = tile.state;
    const States smoothed = tile.stage;
    fill_ghosts(team, tile, state, 1);
    const auto transport = [=](int i) {
      return scale * (law.flux(state(i + along.stride())) - law.flux(state(i - along.stride())));
    };
    if (j == 0) {
      team.for_padded_cells(along.entries(), [=](int i) { change.store(i, transport(i)); });
    } else if (first_order) {
      fill_ghosts(team, tile, change, 1, 0);
      team.for_padded_cells(along.entries(),
                            [=](int i) { next_change.store(i, neighbours(change, i) + transport(i)); });
      exchange(change, next_change);
    }
    team.for_padded_cells(along.entries(), [=](int i) { smoothed.store(i, neighbours(state, i)); });
    exchange(tile.state, tile.stage);
  }
  team.for_padded_cells(along.entries(),
                        [=, state = tile.state](int i) { state.store(i, state(i) - change(i)); });
}

}  // namespace chronoflux
