#pragma once

// Shallow water over a bed, by hydrostatic reconstruction (Audusse, Bouchut, Bristeau, Klein and Perthame,
// 2004). The surface is reconstructed in place of the depth, and each face sees both of its sides from the
// higher bed. The momentum flux then differs between the face's two cells by a "push". In a lake at rest,
// flux and push cancel at every face.

#include "kernels/stepping/ghosts.hpp"
#include "kernels/stepping/reconstruct.hpp"

namespace chronoflux {

/// Telling a ledge from a slope takes this many cells of the bed beyond each end.
inline constexpr int bed_reach = 4;

/// The water of `depth` and `discharge` that stands above a step in the bed.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION State<2> above_step(const Law& law, double depth, double discharge, double step) {
  const double remaining = larger(depth - step, 0);
  return {{remaining, remaining * law.velocity({{depth, discharge}})}};
}

/// The same for a steady flow, which keeps its discharge and its head h + u²/2g + z (Bernoulli). Where the
/// head is too low for that, the flow over the step is critical, as over a weir.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION State<2> flow_over_step(const Law& law, const State<2>& below, double step) {
  const double g = law.gravity();
  const double velocity = law.velocity(below);
  const double head = (below[0] - step) + square(velocity) / (2 * g);
  if (head <= 0) return {{0, 0}};
  // The depth solves h + k/h² = head. With h = (2/3 + t) head, that is t² (1 + t) = spare.
  const double k = square(law.discharge(below)) / (2 * g);
  const double spare = 4.0 / 27 - k / (head * head * head);
  if (!(spare > 0)) {
    const double depth = (2.0 / 3) * head;
    return {{depth, (velocity < 0 ? -depth : depth) * math::sqrt(g * depth)}};
  }
  const double root = math::sqrt(spare);
  double t = root;
  for (int newton = 0; newton < 4; ++newton) t -= (t * (1 + t) - root * math::sqrt(1 + t)) / (1 + 1.5 * t);
  const double kinetic = k / square((2.0 / 3 + t) * head);
  const double subcritical = head - kinetic;
  const double supercritical = 0.5 * (kinetic + math::sqrt(kinetic * (kinetic + 4 * subcritical)));
  return {{square(velocity) > g * below[0] ? supercritical : subcritical, law.discharge(below)}};
}

/// Whether the bed jumps at a face by far more than it slopes nearby. The jump may lie within a cell.
KOKKOS_FORCEINLINE_FUNCTION bool is_ledge(const double* bed, int face) {
  // In the kernels' units, the deepest water is of order one.
  constexpr double least_height = 1e-9;
  const auto rise = [=](int f) { return math::fabs(bed[f] - bed[f - 1]); };
  const double slope =
      smaller(larger(rise(face - 1), rise(face + 1)), larger(rise(face - 2), rise(face + 2)));
  return rise(face) > 4 * slope + least_height;
}

/// Cell averages turn a slope into stairs, on which hydrostatic reconstruction finds too little force unless
/// the water is much deeper than a stair is high. This is the rest, toward the lower side, for the cell on
/// the upper one. It makes a uniform film exact, and vanishes in a lake at rest.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION double force_on_stairs(const Law& law, const double* bed, int face,
                                                   double left_depth, double right_depth,
                                                   double thinnest_film) {
  const double rise = bed[face] - bed[face - 1];
  const double upper = rise > 0 ? right_depth : left_depth;
  const double lower = rise > 0 ? left_depth : right_depth;
  const double rise_above = rise > 0 ? bed[face + 1] - bed[face] : bed[face - 2] - bed[face - 1];
  const double stair = is_ledge(bed, face) ? 0 : larger(0, smaller(math::fabs(rise), rise_above));
  const double gap = math::fabs(rise) - lower;
  const double fall = smaller(stair, larger(0, gap));
  const double overhang = smaller(stair, larger(0, upper + smaller(0, gap)));
  return law.gravity() * (upper * fall + 0.5 * square(overhang)) * smaller(1, upper / thinnest_film);
}

template <class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION void reconstruct_bed(const Team& team, const StepMethod& method,
                                                 const Smoothness& smoothness, Tile<D>& tile) {
  tile.bed.thinnest_film = method.thinnest_film;
  fill_scalar_ghosts(team, tile.bed.cells, tile.cells, bed_reach, tile.ends);
  reconstruct_variable<Law>(team, method, smoothness, tile.cells, tile.bed.cells, tile.bed.left_faces,
                            tile.bed.right_faces);
  tile.bed.has_ledges = team.any_cell(tile.cells + 1, [bed = tile.bed](int f) {
    bed.ledges[f] = is_ledge(bed.cells, f) ? 1.0 : 0.0;
    return bed.ledges[f] > 0;
  });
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
KOKKOS_FORCEINLINE_FUNCTION void balance_faces(const Team& team, const Law& law, const StepMethod& method,
                                               const Tile<2>& tile, const Field<2>& state) {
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
  const auto step_at = [=](int f, double floor) {
    return larger(bed.right_faces[f], bed.left_faces[f + 1]) - floor;
  };
  team.for_padded_cells(tile.cells + 1, [=](int f) {
    // A ledge's sides keep their whole depth for the next loop.
    const auto seen = [&](const State<2>& face, double floor) {
      const double depth = face[0] - floor;
      return above_step(law, depth > 0 ? depth : not_a_number, face[1],
                        bed.ledges[f] > 0 ? 0 : step_at(f, floor));
    };
    const State<2> on_left = seen(right(f), bed.right_faces[f]);
    const State<2> on_right = seen(left(f + 1), bed.left_faces[f + 1]);
    right.store(f, on_left);
    left.store(f + 1, on_right);
    bed.push_on_left[f] = half_slope_force[f] - law.hydrostatic_pressure(on_left[0]);
    bed.push_on_right[f] = -half_slope_force[f + 1] - law.hydrostatic_pressure(on_right[0]);
  });
  if (bed.has_ledges) {
    team.for_few(tile.cells + 1, [=](int f) {
      if (bed.ledges[f] == 0 || bed.right_faces[f] == bed.left_faces[f + 1]) return;
      const bool climbs = bed.right_faces[f] < bed.left_faces[f + 1];
      const Field<2> side = climbs ? right.shifted(f) : left.shifted(f + 1);
      const State<2> below = side(0);
      if (!is_finite(below)) return;
      const State<2> above =
          flow_over_step(law, below, math::fabs(bed.left_faces[f + 1] - bed.right_faces[f]));
      side.store(0, above);
      const double push =
          above[1] * (law.velocity(below) - law.velocity(above)) - law.hydrostatic_pressure(above[0]);
      if (climbs) bed.push_on_left[f] = half_slope_force[f] + push;
      if (!climbs) bed.push_on_right[f] = -half_slope_force[f + 1] + push;
    });
  }
  if (method.order > 1) return;
  team.for_cells(tile.cells + 1, [=](int f) {
    const double force =
        force_on_stairs(law, bed.cells, f, state.variable(0)[f - 1], state.variable(0)[f], bed.thinnest_film);
    const bool climbs = bed.cells[f] > bed.cells[f - 1];
    bed.push_on_left[f] -= climbs ? 0 : force;
    bed.push_on_right[f] -= climbs ? force : 0;
  });
}

}  // namespace chronoflux
