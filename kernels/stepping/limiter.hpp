#pragma once

// Convex limiting, after the fact. Near a cell that a stage would change drastically, each face's flux is
// moved toward the first-order Rusanov flux, which keeps states physical up to a CFL number of 1. A cell's
// update is the mean of two states, one for each face, so a face can be limited without knowing the other.
// Only fluxes change, so conservation holds; and all tests are local, so tiles agree with whole time levels.

#include "kernels/numerics/fluxes/flux.hpp"
#include "kernels/numerics/positivity.hpp"
#include "kernels/stepping/end_faces.hpp"
#include "kernels/stepping/ghosts.hpp"

namespace chronoflux {

/// How many cells beyond its stencil a limited flux depends on.
inline constexpr int limiter_reach = 2;

template <class Tile, class U = typename Tile::U>
KOKKOS_FORCEINLINE_FUNCTION SidedFlux<U> first_order_flux(const Stage<Tile>& stage, int face) {
  using Real = typename Tile::Real;
  U left = stage.state(face - stage.tile.along.stride());
  U right = stage.state(face);
  SidedFlux<U> sided{};
  for_terms(stage, [&](const auto& term, const auto& site) {
    term.add_at_first_order(site, face, left, right, sided);
  });
  const int end = face < stage.tile.along.stride() ? 0 : 1;
  const int past_end = end == 0 ? -face - 1 + stage.tile.along.stride() : face - stage.tile.along.entries();
  if (past_end >= 0 && past_end < stage.tile.along.stride() && stage.tile.continues_past(end)) {
    U inner = choose(end == 0, right, left);
    U outer;
    meet_end(stage, end, end == 0 ? face : past_end, inner, outer);
    left = choose(end == 0, outer, inner);
    right = choose(end == 0, inner, outer);
  }
  // Next to an empty cell, rounding in a speed that is only just large enough could overdraw it.
  constexpr Real margin = by_precision<Real>(1 + 1e-10, 1 + 1e-5);
  sided.flux =
      damped_central_flux(stage.tile.law, left, right, margin * face_speed(stage.tile.law, left, right));
  for_terms(stage,
            [&](const auto& term, const auto& site) { term.add_to_first_order_flux(site, face, sided); });
  return sided;
}

/// `ratio_at(entry)` is the Δt / Δx with which a cell must stay physical.
template <class Tile, class U, class Ratio>
KOKKOS_FORCEINLINE_FUNCTION SidedFlux<U> limited_flux(const Stage<Tile>& stage, int face,
                                                      const SidedFlux<U>& high, const Ratio& ratio_at) {
  using Real = typename Tile::Real;
  const int stride = stage.tile.along.stride();
  const bool is_known = is_finite(high.out_of_left() + high.into_right());
  Real left_ratio = 0;
  Real right_ratio = 0;
  // As loops, the ratio and the flux are compiled once.
  CHRONOFLUX_KEEP_ROLLED
  for (int side = 0; is_known && side < 2; ++side) {
    left_ratio = right_ratio;
    right_ratio = ratio_at(face + (side - 1) * stride);
  }
  SidedFlux<U> low{};
  U entering{};
  U leaving{};
  CHRONOFLUX_KEEP_ROLLED
  for (int offset = is_known ? -1 : 0; offset <= 1; ++offset) {
    const SidedFlux<U> found = first_order_flux(stage, face + offset * stride);
    if (!is_known) return found;
    if (offset < 0) entering = found.into_right();
    if (offset > 0) leaving = found.out_of_left();
    if (offset == 0) low = found;
  }
  const U left_low = stage.state(face - stride) - left_ratio * (low.out_of_left() - entering);
  const U right_low = stage.state(face) - right_ratio * (leaving - low.into_right());
  const U left_change = -2 * left_ratio * (high.out_of_left() - low.out_of_left());
  const U right_change = 2 * right_ratio * (high.into_right() - low.into_right());
  const Real share = largest_share<Real>([&](Real tried) {
    return keeps(stage.tile.law, left_low, left_low + tried * left_change, Real(limiter_floor)) &&
           keeps(stage.tile.law, right_low, right_low + tried * right_change, Real(limiter_floor));
  });
  if (share == 1) return high;
  return {low.flux + share * (high.flux - low.flux), low.for_left + share * (high.for_left - low.for_left),
          low.for_right + share * (high.for_right - low.for_right)};
}

/// Limits the faces that `is_chosen` names.
template <class Tile, class Choice, class Ratio>
KOKKOS_FORCEINLINE_FUNCTION void limit_fluxes(const Stage<Tile>& stage, const Choice& is_chosen,
                                              const Ratio& ratio_at) {
  const Tile& tile = stage.tile;
  stage.team.for_few(tile.along.faces(), [&](int f) {
    if (!is_chosen(f)) return;
    SidedFlux<typename Tile::U> sided{tile.right_faces(f), {}, {}};
    if (tile.has_sides()) sided = {sided.flux, tile.for_left()(f), tile.for_right()(f)};
    sided = limited_flux(stage, f, sided, ratio_at);
    tile.right_faces.store(f, sided.flux);
    if (!tile.has_sides()) return;
    tile.for_left().store(f, sided.for_left);
    tile.for_right().store(f, sided.for_right);
  });
}

/// Limits the faces near the cells that the tile's marks name.
template <class Tile>
KOKKOS_FORCEINLINE_FUNCTION void limit_fluxes(const Stage<Tile>& stage) {
  const auto suspects = stage.tile.marks();
  fill_scalar_ghosts(stage.team, stage.tile, suspects, limiter_reach);
  limit_fluxes(
      stage, [&](int f) { return suspects[f - 2] + suspects[f - 1] + suspects[f] + suspects[f + 1] != 0; },
      [&](int /*cell*/) { return stage.step.ratio; });
}

/// Where `corrected` is not physical, or too fast for a fine step, a cell keeps the largest part of its
/// correction that is. `cfl_of(state)` is the CFL number of that step.
template <class Law, class U, class Cfl>
KOKKOS_FORCEINLINE_FUNCTION U limited_correction(const Law& law, const U& start, const U& corrected,
                                                 const Cfl& cfl_of) {
  using Real = RealOf<Law>;
  const U change = corrected - start;
  if (!is_suspect(law, start, corrected) || !is_finite(change)) return corrected;
  // At a CFL number of 1, the next step would drain a thin cell to the last drop, or past it.
  constexpr Real safe_cfl = Real(0.8);
  const Real limit = larger(safe_cfl, cfl_of(start));
  const Real share = largest_share<Real>([&](Real tried) {
    const U moved = tried == 1 ? corrected : start + tried * change;
    return is_physical(law, moved) && cfl_of(moved) <= limit;
  });
  return share < 1 ? start + share * change : corrected;
}

/// `tile.stage` holds the state plus a correction.
template <class Real, class Tile>
KOKKOS_FORCEINLINE_FUNCTION void limit_correction(const Team<Real>& team, const Tile& tile, Real fine_ratio) {
  const auto law = tile.law;
  const auto before = tile.state;
  const auto after = tile.stage;
  if (!team.any_cell(tile.along.entries(), [=](int i) { return is_suspect(law, before(i), after(i)); }))
    return;
  team.for_few(tile.along.entries(), [=](int i) {
    after.store(i, limited_correction(law, before(i), after(i),
                                      [&](const auto& state) { return fine_ratio * law.max_speed(state); }));
  });
}

}  // namespace chronoflux
