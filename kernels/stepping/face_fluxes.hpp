#pragma once

#include "kernels/numerics/fluxes/all.hpp"
#include "kernels/numerics/positivity.hpp"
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

/// The largest speed at any face. Beside a dry bed or a vacuum, a face's velocity is the ratio of two
/// rounding errors, and would spread those over the whole level. A face so unlike its cell takes the cell's
/// speed.
template <class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION double level_speed(const Team& team, const Law& law, const Tile<D>& tile,
                                               [[maybe_unused]] const Field<D>& state) {
  const Field<D> on_left = tile.right_faces;
  const Field<D> on_right = tile.left_faces.shifted(1);
  double* const speeds = tile.suspects;
  const int faces = tile.cells + 1;
  const double fastest =
      team.max_over_cells(faces, [=](int f) { return speeds[f] = face_speed(law, on_left(f), on_right(f)); });
  if constexpr (has_keeps<Law>) {
    const auto is_sound = [=](int f) {
      return !is_suspect(law, state(f - 1), on_left(f)) && !is_suspect(law, state(f), on_right(f));
    };
    if (team.max_over_few(faces, [=](int f) { return speeds[f] == fastest && !is_sound(f) ? 1.0 : 0.0; }) >
        0) {
      return team.max_over_few(
          faces, [=](int f) { return is_sound(f) ? speeds[f] : face_speed(law, state(f - 1), state(f)); });
    }
  }
  return fastest;
}

template <class NumericalFlux, class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION void flux_pass(const Team& team, const Law& law, const Tile<D>& tile,
                                           [[maybe_unused]] const Field<D>& state,
                                           [[maybe_unused]] double grid_speed) {
  if constexpr (std::is_same_v<NumericalFlux, RoeFlux> && has_quick_roe_flux<Law>) {
    quick_roe_pass(team, law, tile);
  } else if constexpr (suits<NumericalFlux, Law>) {
    const Field<D> on_left = tile.right_faces;
    const Field<D> on_right = tile.left_faces.shifted(1);
    FluxContext context{grid_speed, 0};
    if constexpr (NumericalFlux::needs_level_speed) context.level_speed = level_speed(team, law, tile, state);
    team.for_padded_cells(tile.cells + 1, [=](int f) {
      on_left.store(f, NumericalFlux::at(law, on_left(f), on_right(f), context));
    });
  }
}

/// Replaces the tile's right face values by the fluxes through its faces.
template <class Law, int D, class... Each>
KOKKOS_FORCEINLINE_FUNCTION void face_fluxes(const Team& team, const Law& law, const StepMethod& method,
                                             const Tile<D>& tile, const Field<D>& state,
                                             FluxList<Each...> /*fluxes*/) {
  int index = 0;
  ((index++ == method.flux ? flux_pass<Each>(team, law, tile, state, method.grid_speed) : void()), ...);
}

}  // namespace chronoflux
