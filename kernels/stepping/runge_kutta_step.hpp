#pragma once

#include "kernels/stepping/face_fluxes.hpp"
#include "kernels/stepping/limiter.hpp"
#include "kernels/stepping/lookahead.hpp"

namespace chronoflux {

/// Writes the next stage over the tile's left face values. With `watch`, it marks the cells that the limiter
/// should look at, and returns whether there are any.
template <bool Pushed, class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION bool update_cells(const Team& team, const Law& law, const Tile<D>& tile,
                                              const Field<D>& current, double ratio, double start_weight,
                                              bool watch) {
  const auto advance_cell = [=, start = tile.state, fluxes = tile.right_faces, next = tile.left_faces,
                             out = tile.bed.push_on_left, in = tile.bed.push_on_right](int i) {
    State<D> net = fluxes(i + 1) - fluxes(i);
    if (Pushed) net[D - 1] += out[i + 1] - in[i];
    const State<D> stepped = current(i) - ratio * net;
    next.store(i, stepped + start_weight * (start(i) - stepped));
    return stepped;
  };
  if constexpr (has_keeps<Law>) {
    if (watch) {
      return team.any_cell(tile.cells, [=, suspects = tile.suspects](int i) {
        const State<D> before = current(i);
        const bool suspect = is_suspect(law, before, advance_cell(i));
        suspects[i] = suspect ? 1.0 : 0.0;
        return suspect;
      });
    }
  }
  team.for_padded_cells(tile.cells, [=](int i) { advance_cell(i); });
  return false;
}

template <class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION void runge_kutta_stage(const Team& team, const Law& law, const StepMethod& method,
                                                   const Tile<D>& tile, int stage, const Lookahead& ahead) {
  const Field<D> current = stage == 0 ? tile.state : tile.stage;
  const bool with_bed = has_bed<Law> && tile.bed.cells != nullptr;
  fill_ghosts(team, law, current, tile.cells, method.ghosts, tile.ends);
  if constexpr (has_bed<Law>) {
    if (with_bed) find_surface<Law>(team, method, tile, current);
  }
  ahead.request(ahead.input, stage);
  reconstruct(team, law, method, tile, {current, with_bed ? tile.bed.surface : current.data},
              stage == 0 && method.span == 1);
  if constexpr (has_bed<Law>) {
    if (with_bed) balance_faces(team, law, method, tile, current);
  }
  ahead.request(ahead.operand, stage);
  face_fluxes(team, law, method, tile, current, Fluxes{});
  ahead.request(ahead.output, stage);

  // Indexing the table by a variable would move it out of a GPU's registers.
  const RungeKutta& table = method.integrator;
  const double weight =
      stage == 0 ? table.start_weight[0] : (stage == 1 ? table.start_weight[1] : table.start_weight[2]);
  for (bool watch = method.positivity;; watch = false) {
    const bool suspect =
        with_bed ? update_cells<has_bed<Law>>(team, law, tile, current, method.ratio, weight, watch)
                 : update_cells<false>(team, law, tile, current, method.ratio, weight, watch);
    if (!suspect) break;
    if constexpr (has_keeps<Law>) limit_fluxes(team, law, tile, current, method.ratio);
  }
}

template <class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION void runge_kutta_step(const Team& team, const Law& law, const StepMethod& method,
                                                  Tile<D>& tile, const Lookahead& ahead) {
  for (int stage = 0; stage < method.integrator.stages; ++stage) {
    runge_kutta_stage(team, law, method, tile, stage, ahead);
    exchange(tile.stage, tile.left_faces);
  }
  exchange(tile.state, tile.stage);
}

}  // namespace chronoflux
