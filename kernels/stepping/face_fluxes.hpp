#pragma once

#include "kernels/numerics/fluxes/all.hpp"
#include "kernels/numerics/positivity.hpp"
#include "kernels/stepping/tile.hpp"

namespace chronoflux {

/// Takes the law's quick Roe flux, and goes over the few faces where that does not hold with the full one.
template <class Real, class Tile>
KOKKOS_FORCEINLINE_FUNCTION void quick_roe_pass(const Team<Real>& team, const Tile& tile) {
  const auto law = tile.law;
  const auto on_left = tile.left_of_faces();
  const auto on_right = tile.right_of_faces();
  const Row<Real> undone = tile.marks();
  team.for_padded_cells(tile.along.faces(), [=](int f) {
    const auto left = on_left(f);
    auto quick = law.quick_roe_flux(left, on_right(f));
    on_left.store(f, choose(quick.shortfall > 0, left, quick.flux));
    undone[f] = larger(0, quick.shortfall);
  });
  team.for_cells_near_marks(tile.along.faces(), undone, [=](int f) {
    const auto left = on_left(f);
    on_left.store(f, choose(undone[f] > 0, RoeFlux::at(law, left, on_right(f), FluxContext<Real>{}), left));
  });
}

/// The largest speed at any face: the paper's (18). Beside a dry bed or a vacuum, a face's velocity is the
/// ratio of two rounding errors, and would spread those over the whole level. A face so unlike its cell takes
/// the cell's speed.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION RealOf<Law> level_speed(const Stage<Tile<Law>>& stage) {
  using Real = RealOf<Law>;
  const auto law = stage.tile.law;
  const auto on_left = stage.tile.left_of_faces();
  const auto on_right = stage.tile.right_of_faces();
  const int faces = stage.tile.along.faces();
  const auto speed_at = [=](int f) { return face_speed(law, on_left(f), on_right(f)); };
  if constexpr (has_keeps<Law>) {
    const Row<Real> speeds = stage.tile.marks();
    const Real fastest = stage.team.max_over_cells(faces, [=](int f) { return speeds[f] = speed_at(f); });
    const auto ahead = stage.state;
    const auto behind = ahead.shifted(-stage.tile.along.stride());
    const auto is_sound = [=](int f) {
      return !is_suspect(law, behind(f), on_left(f)) && !is_suspect(law, ahead(f), on_right(f));
    };
    if constexpr (is_planar<Law>) {
      // The short cut below would make the speed depend on how the plane is cut into tiles.
      if (!stage.team.any_cell(faces, [=](int f) { return !is_sound(f); })) return fastest;
    } else {
      const Real place = stage.team.max_over_cells(
          faces, [=](int f) { return speeds[f] == fastest ? static_cast<Real>(f) : 0; });
      const bool holds = is_sound(smaller(static_cast<int>(place), faces - 1));
      stage.team.barrier();
      if (holds) return fastest;
    }
    return stage.team.max_over_few(
        faces, [=](int f) { return is_sound(f) ? speeds[f] : face_speed(law, behind(f), ahead(f)); });
  } else {
    return stage.team.max_over_cells(faces, speed_at);
  }
}

template <class NumericalFlux, class Law>
KOKKOS_FORCEINLINE_FUNCTION void flux_pass(const Stage<Tile<Law>>& stage) {
  const Tile<Law>& tile = stage.tile;
  if constexpr (std::is_same_v<NumericalFlux, RoeFlux> && has_quick_roe_flux<Law>) {
    quick_roe_pass(stage.team, tile);
  } else if constexpr (suits<NumericalFlux, Law> && !std::is_same_v<NumericalFlux, DampedRoeFlux>) {
    FluxContext<RealOf<Law>> context{stage.step.grid_speed, stage.step.level_speed};
    if constexpr (NumericalFlux::dissipation == Dissipation::level_fastest && !is_planar<Law>)
      context.level_speed = level_speed(stage);
    stage.team.for_padded_cells(tile.along.faces(), [context, law = tile.law, on_left = tile.left_of_faces(),
                                                     on_right = tile.right_of_faces()](int f) {
      on_left.store(f, NumericalFlux::at(law, on_left(f), on_right(f), context));
    });
  }
}

/// Replaces the tile's right face values by the fluxes through its faces.
template <class Tile, class... Each>
KOKKOS_FORCEINLINE_FUNCTION void face_fluxes(const Stage<Tile>& stage, FluxList<Each...> /*fluxes*/) {
  int index = 0;
  ((index++ == stage.method.flux ? flux_pass<Each>(stage) : void()), ...);
}

}  // namespace chronoflux
