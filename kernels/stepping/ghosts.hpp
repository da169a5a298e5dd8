#pragma once

#include "kernels/stepping/tile.hpp"

namespace chronoflux {

/// A pair of ghost entries, one beyond each end of a line, and the entries that they copy.
struct GhostPair {
  int left;
  int right;
  int left_source;
  int right_source;
  int line;
};

/// How far from its own end the cell lies that a ghost copies. Depth 0 is the ghost next to the end.
KOKKOS_FORCEINLINE_FUNCTION int ghost_source(EndKind end, int depth, int cells) {
  if (end == EndKind::periodic) return cells - 1 - (depth < cells ? depth : depth - cells);
  return end == EndKind::wall ? (depth < cells ? depth : larger(0, 2 * cells - 1 - depth)) : 0;
}

/// Calls `fill(pair)` for so many ghost cells of every line.
template <class Real, class Tile, class Fill>
KOKKOS_FORCEINLINE_FUNCTION void for_ghosts(const Team<Real>& team, const Tile& tile, int ghosts,
                                            const Fill& fill) {
  const int stride = tile.along.stride();
  const int cells = tile.along.cells;
  team.for_few(ghosts * stride, [&](int ghost) {
    const int depth = ghost / stride;
    const auto entry = [&](int cell) { return cell * stride + ghost % stride; };
    fill(GhostPair{entry(-1 - depth), entry(cells + depth), entry(ghost_source(tile.left, depth, cells)),
                   entry(cells - 1 - ghost_source(tile.right, depth, cells)), ghost % stride});
  });
}

/// `inward` is 1 at the left end, and -1 at the right.
template <class Law, class U>
KOKKOS_FORCEINLINE_FUNCTION U ghost_state(const Law& law, EndKind end, const U& source, const U& held,
                                          [[maybe_unused]] int inward) {
  if constexpr (has_open_end<Law>) {
    if (end == EndKind::far_field) return law.open_end(source, held, static_cast<RealOf<Law>>(inward));
  }
  if (end == EndKind::inflow) return held;
  return end == EndKind::wall ? mirror_image(law, source) : source;
}

/// `held_share` is 1 for states, and 0 for their changes, since what an end holds is fixed.
template <class Real, class Tile>
KOKKOS_FORCEINLINE_FUNCTION void fill_ghosts(const Team<Real>& team, const Tile& tile,
                                             const typename Tile::States& field, int ghosts,
                                             int held_share = 1) {
  if (tile.left == EndKind::cut && tile.right == EndKind::cut) return;
  const auto share = static_cast<Real>(held_share);
  for_ghosts(team, tile, ghosts, [&](const GhostPair& pair) {
    const auto on_left = ghost_state(tile.law, tile.left, field(pair.left_source),
                                     share * tile.values_at_end(0, pair.line).held, 1);
    const auto on_right = ghost_state(tile.law, tile.right, field(pair.right_source),
                                      share * tile.values_at_end(1, pair.line).held, -1);
    if (tile.left != EndKind::cut) field.store(pair.left, on_left);
    if (tile.right != EndKind::cut) field.store(pair.right, on_right);
  });
}

/// The smaller of two numbers of one sign, and otherwise 0.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real minmod(Real a, Real b) {
  return larger(0, smaller(a, b)) + smaller(0, larger(a, b));
}

/// The value so many cells beyond the entry `edge`, by Newton's polynomial of degree 3 or less. `inward`
/// leads to the next cell. Each difference is held to twice the next one inward, and each higher one also to
/// half of the one below it, so that a jump is not continued. It reads `degree + 2` cells.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real continued(const Row<Real>& values, int edge, int inward, int degree,
                                           int beyond) {
  constexpr int most = 3;
  Real differences[most + 2];
  CHRONOFLUX_UNROLL
  for (int j = 0; j < most + 2; ++j) differences[j] = values[edge + smaller(j, degree + 1) * inward];
  Real value = differences[0];
  Real factor = 1;
  Real limit = Real(infinity);
  CHRONOFLUX_UNROLL
  for (int k = 1; k <= most; ++k) {
    CHRONOFLUX_UNROLL
    for (int j = 0; j < most + 2 - k; ++j) differences[j] = differences[j + 1] - differences[j];
    const Real difference = larger(-limit, smaller(limit, minmod(differences[0], 2 * differences[1])));
    factor *= static_cast<Real>(1 - k - beyond) * Real(1.0 / k);
    if (k <= degree) value += factor * difference;
    limit = half_of(math::fabs(difference));
  }
  return value;
}

/// Calls `fill(end, ghost, edge, inward, cells beyond the edge)` for so many ghost cells of every line.
template <class Real, class Tile, class Fill>
KOKKOS_FORCEINLINE_FUNCTION void for_ghosts_by_end(const Team<Real>& team, const Tile& tile, int ghosts,
                                                   const Fill& fill) {
  const int stride = tile.along.stride();
  team.for_few(2 * ghosts * stride, [&](int index) {
    const int end = index % 2;
    const int beyond = 1 + index / 2 / stride;
    const int inward = (1 - 2 * end) * stride;
    const int edge = end * (tile.along.cells - 1) * stride + index / 2 % stride;
    fill(end, edge - beyond * inward, edge, inward, beyond);
  });
}

/// Overwrites the ghosts of the ends that continue the data. A wall still mirrors what it reverses. The
/// degrees are the highest with which the linear scheme is stable between two such ends.
template <class Real, class Tile>
KOKKOS_FORCEINLINE_FUNCTION void continue_ghosts(const Team<Real>& team, const StepMethod& method,
                                                 const Tile& tile, const typename Tile::States& field) {
  if (!tile.continues_past(0) && !tile.continues_past(1)) return;
  for_ghosts_by_end(team, tile, method.ghosts, [&](int end, int ghost, int edge, int inward, int beyond) {
    if (!tile.continues_past(end)) return;
    const bool is_wall = tile.end(end) == EndKind::wall;
    const int degree = smaller(is_wall ? (method.order == 5 ? 3 : 2) : 1, tile.along.cells - 2);
    typename Tile::U state;
    CHRONOFLUX_UNROLL
    for (int k = 0; k < Tile::D; ++k) state[k] = continued(field[k], edge, inward, degree, beyond);
    const auto plain = field(ghost);
    if (is_wall)
      state = 0.5 * ((state + mirror_image(tile.law, state)) + (plain - mirror_image(tile.law, plain)));
    if (keeps(tile.law, plain, state, Real(0.1))) field.store(ghost, state);
  });
}

/// For a quantity that a wall does not reverse and an inflow does not prescribe. Beyond a cut it is a guess,
/// whose effect stays within the halo. A tile of a plane has the true values there, and keeps them.
template <class Real, class Tile>
KOKKOS_FORCEINLINE_FUNCTION void fill_scalar_ghosts(const Team<Real>& team, const Tile& tile,
                                                    const Row<Real>& values, int ghosts) {
  for_ghosts(team, tile, ghosts, [&](const GhostPair& pair) {
    constexpr bool guesses = !is_planar<decltype(tile.law)>;
    if (guesses || tile.left != EndKind::cut) values[pair.left] = values[pair.left_source];
    if (guesses || tile.right != EndKind::cut) values[pair.right] = values[pair.right_source];
  });
}

}  // namespace chronoflux
