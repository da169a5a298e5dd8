#pragma once

#include "kernels/numerics/fluxes/all.hpp"
#include "kernels/stepping/tile.hpp"

namespace chronoflux {

/// Takes the law's quick Roe flux, and goes over the few faces where that does not hold with the full one.
template <class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION void quick_roe_pass(const Team& team, const Law& law, const Tile<D>& tile) {
  const Field<D> on_left = tile.right_faces;
  const Field<D> on_right = tile.left_faces.shifted(1);
  double* const undone = tile.suspects;
  team.for_padded_cells(tile.cells + 1, [=](int f) {
    const State<D> left = on_left(f);
    QuickFlux<D> quick = law.quick_roe_flux(left, on_right(f));
    on_left.store(f, choose(quick.margin < 0, left, quick.flux));
    undone[f] = quick.margin < 0 ? 1.0 : 0.0;
  });
  team.for_cells_near_marks(tile.cells + 1, undone, [=](int f) {
    const State<D> left = on_left(f);
    on_left.store(f, choose(undone[f] > 0, RoeFlux::at(law, left, on_right(f), {}), left));
  });
}

template <class NumericalFlux, class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION void flux_pass(const Team& team, const Law& law, const Tile<D>& tile,
                                           [[maybe_unused]] double ratio) {
  if constexpr (std::is_same_v<NumericalFlux, RoeFlux> && has_quick_roe_flux<Law>) {
    quick_roe_pass(team, law, tile);
  } else if constexpr (suits<NumericalFlux, Law>) {
    const Field<D> on_left = tile.right_faces;
    const Field<D> on_right = tile.left_faces.shifted(1);
    FluxContext context{1 / ratio, 0};
    if constexpr (NumericalFlux::needs_level_speed) {
      context.level_speed = team.max_over_cells(
          tile.cells + 1, [=](int f) { return face_speed(law, on_left(f), on_right(f)); });
    }
    team.for_padded_cells(tile.cells + 1, [=](int f) {
      on_left.store(f, NumericalFlux::at(law, on_left(f), on_right(f), context));
    });
  }
}

/// Replaces the tile's right face values by the fluxes through its faces.
template <class Law, int D, class... Each>
KOKKOS_FORCEINLINE_FUNCTION void face_fluxes(const Team& team, const Law& law, const StepMethod& method,
                                             const Tile<D>& tile, FluxList<Each...> /*fluxes*/) {
  int index = 0;
  ((index++ == method.flux ? flux_pass<Each>(team, law, tile, method.ratio) : void()), ...);
}

}  // namespace chronoflux
