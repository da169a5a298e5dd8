#pragma once

// Shallow water over a bed, by hydrostatic reconstruction. The surface is reconstructed in place of the
// depth, and each face sees both of its sides from the higher bed. The momentum flux then differs between the
// face's two cells by a "push". In a lake at rest, flux and push cancel at every face.

#include "kernels/stepping/ghosts.hpp"
#include "kernels/stepping/reconstruct.hpp"

namespace chronoflux {

/// The water of `depth` and `discharge` that stands above a step in the bed.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION State<2> above_step(const Law& law, double depth, double discharge, double step) {
  const double remaining = larger(depth - step, 0);
  return {{remaining, remaining * law.velocity({{depth, discharge}})}};
}

template <int D>
KOKKOS_FORCEINLINE_FUNCTION void reconstruct_bed(const Team& team, const StepMethod& method,
                                                 const Tile<D>& tile) {
  fill_scalar_ghosts(team, tile.bed.cells, tile.cells, method.ghosts, tile.ends);
  reconstruct_variable(team, method, tile.cells, tile.bed.cells, tile.bed.left_faces, tile.bed.right_faces);
}

/// A dry cell has no surface. Its NaN sends every face whose stencil holds it to the limiter's first-order
/// flux, which keeps a lake with shores at rest.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION void find_surface(const Team& team, const StepMethod& method, const Tile<2>& tile,
                                              const Field<2>& state) {
  const int ghosts = method.ghosts;
  const double* const depth = state.variable(0) - ghosts;
  const double* const bed = tile.bed.cells - ghosts;
  double* const surface = tile.bed.surface - ghosts;
  team.for_cells(tile.cells + 2 * ghosts,
                 [=](int i) { surface[i] = depth[i] > Law::dry_depth ? depth[i] + bed[i] : not_a_number; });
}

/// Turns the face values of the surface into the states that the flux sees, and finds the pushes.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION void balance_faces(const Team& team, const Law& law, const Tile<2>& tile,
                                               const Field<2>& state) {
  const BedRows bed = tile.bed;
  const Field<2> left = tile.left_faces;
  const Field<2> right = tile.right_faces;
  // Half of g ∫ h η' dx over each cell, from the parabolas through its average and its face values.
  double* const half_slope_force = tile.suspects;
  team.for_padded_cells(tile.cells + 2, [=](int k) {
    const double at_left = left.variable(0)[k];
    const double at_right = right.variable(0)[k];
    const double rise = at_right - at_left;
    const double bend = (at_left - bed.surface[k - 1]) + (at_right - bed.surface[k - 1]);
    const double deepening = rise - (bed.right_faces[k] - bed.left_faces[k]);
    half_slope_force[k] = 0.5 * law.gravity() * (state.variable(0)[k - 1] * rise + 0.5 * bend * deepening);
  });
  team.for_padded_cells(tile.cells + 1, [=](int f) {
    const double top = larger(bed.right_faces[f], bed.left_faces[f + 1]);
    const auto seen = [&](const State<2>& face, double floor) {
      const double depth = face[0] - floor;
      return above_step(law, depth > 0 ? depth : not_a_number, face[1], top - floor);
    };
    const State<2> on_left = seen(right(f), bed.right_faces[f]);
    const State<2> on_right = seen(left(f + 1), bed.left_faces[f + 1]);
    right.store(f, on_left);
    left.store(f + 1, on_right);
    bed.push_on_left[f] = half_slope_force[f] - law.hydrostatic_pressure(on_left[0]);
    bed.push_on_right[f] = -half_slope_force[f + 1] - law.hydrostatic_pressure(on_right[0]);
  });
}

}  // namespace chronoflux
