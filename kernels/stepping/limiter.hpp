#pragma once

// Convex limiting, after the fact. Near a cell that a stage would change drastically, each face's flux is
// moved toward the first-order Rusanov flux, which keeps states physical up to a CFL number of 1. A cell's
// update is the mean of two states, one for each face, so a face can be limited without knowing the other.
// Only fluxes change, so conservation holds; and all tests are local, so tiles agree with whole time levels.

#include "kernels/numerics/fluxes/flux.hpp"
#include "kernels/numerics/positivity.hpp"
#include "kernels/stepping/bed.hpp"

namespace chronoflux {

/// How many cells beyond its stencil a limited flux depends on.
inline constexpr int limiter_reach = 2;

/// A face's flux, with the pushes of a bed.
template <int D>
struct SidedFlux {
  State<D> flux;
  double push_on_left;
  double push_on_right;

  KOKKOS_FORCEINLINE_FUNCTION State<D> pushed(double push) const {
    State<D> seen = flux;
    if constexpr (D > 1) seen[1] += push;
    return seen;
  }
  KOKKOS_FORCEINLINE_FUNCTION State<D> out_of_left() const { return pushed(push_on_left); }
  KOKKOS_FORCEINLINE_FUNCTION State<D> into_right() const { return pushed(push_on_right); }
};

template <class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION SidedFlux<D> first_order_flux(const Law& law, const Field<D>& state,
                                                          const BedRows& bed, int face) {
  State<D> left = state(face - 1);
  State<D> right = state(face);
  SidedFlux<D> sided{};
  if constexpr (has_bed<Law>) {
    if (bed.cells != nullptr) {
      const double step = bed.cells[face] - bed.cells[face - 1];
      const double force = force_on_stairs(law, bed.cells, face, left[0], right[0], bed.thinnest_film);
      left = above_step(law, left[0], left[1], larger(0, step));
      right = above_step(law, right[0], right[1], larger(0, -step));
      sided.push_on_left = -law.hydrostatic_pressure(left[0]) - (step > 0 ? 0 : force);
      sided.push_on_right = -law.hydrostatic_pressure(right[0]) - (step > 0 ? force : 0);
    }
  }
  // Next to an empty cell, rounding in a speed that is only just large enough could overdraw it.
  constexpr double margin = 1 + 1e-10;
  sided.flux = damped_central_flux(law, left, right, margin * face_speed(law, left, right));
  return sided;
}

template <class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION SidedFlux<D> limited_flux(const Law& law, const Field<D>& state,
                                                      const BedRows& bed, int face, double ratio,
                                                      const SidedFlux<D>& high) {
  const SidedFlux<D> low = first_order_flux(law, state, bed, face);
  if (!is_finite(high.out_of_left() + high.into_right())) return low;
  const State<D> left_low =
      state(face - 1) -
      ratio * (low.out_of_left() - first_order_flux(law, state, bed, face - 1).into_right());
  const State<D> right_low =
      state(face) - ratio * (first_order_flux(law, state, bed, face + 1).out_of_left() - low.into_right());
  const State<D> left_change = -2 * ratio * (high.out_of_left() - low.out_of_left());
  const State<D> right_change = 2 * ratio * (high.into_right() - low.into_right());
  const double share = largest_share([&](double tried) {
    return keeps(law, left_low, left_low + tried * left_change, limiter_floor) &&
           keeps(law, right_low, right_low + tried * right_change, limiter_floor);
  });
  if (share == 1) return high;
  return {low.flux + share * (high.flux - low.flux),
          low.push_on_left + share * (high.push_on_left - low.push_on_left),
          low.push_on_right + share * (high.push_on_right - low.push_on_right)};
}

/// Limits the faces near the cells that `tile.suspects` marks.
template <class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION void limit_fluxes(const Team& team, const Law& law, const Tile<D>& tile,
                                              const Field<D>& state, double ratio) {
  fill_scalar_ghosts(team, tile.suspects, tile.cells, limiter_reach, tile.ends);
  const Field<D> fluxes = tile.right_faces;
  const BedRows bed = tile.bed;
  const double* const suspects = tile.suspects;
  team.for_few(tile.cells + 1, [=](int f) {
    if (suspects[f - 2] + suspects[f - 1] + suspects[f] + suspects[f + 1] == 0) return;
    const bool pushed = has_bed<Law> && bed.cells != nullptr;
    const SidedFlux<D> high{fluxes(f), pushed ? bed.push_on_left[f] : 0, pushed ? bed.push_on_right[f] : 0};
    const SidedFlux<D> limited = limited_flux(law, state, bed, f, ratio, high);
    fluxes.store(f, limited.flux);
    if (pushed) {
      bed.push_on_left[f] = limited.push_on_left;
      bed.push_on_right[f] = limited.push_on_right;
    }
  });
}

/// `tile.stage` holds the state plus a correction. Where that is not physical, or too fast for a fine step,
/// the cell keeps the largest part of its correction that is.
template <class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION void limit_correction(const Team& team, const Law& law, const Tile<D>& tile,
                                                  double fine_ratio) {
  const Field<D> before = tile.state;
  const Field<D> after = tile.stage;
  if (!team.any_cell(tile.cells, [=](int i) { return is_suspect(law, before(i), after(i)); })) return;
  team.for_few(tile.cells, [=](int i) {
    const State<D> start = before(i);
    const State<D> change = after(i) - start;
    if (!is_suspect(law, start, after(i)) || !is_finite(change)) return;
    // At a CFL number of 1, the next step would drain a thin cell to the last drop, or past it.
    constexpr double safe_cfl = 0.8;
    const double speed_limit = larger(safe_cfl / fine_ratio, law.max_speed(start));
    const double share = largest_share([&](double tried) {
      const State<D> moved = tried == 1 ? after(i) : start + tried * change;
      return is_physical(law, moved) && law.max_speed(moved) <= speed_limit;
    });
    if (share < 1) after.store(i, start + share * change);
  });
}

}  // namespace chronoflux
