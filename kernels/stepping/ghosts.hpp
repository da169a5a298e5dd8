#pragma once

#include "kernels/stepping/tile.hpp"

namespace chronoflux {

/// A pair of ghost entries, one beyond each end of a line, and the entries that they copy.
struct GhostPair {
  int left;
  int right;
  int left_source;
  int right_source;
};

/// How far from its own end the cell lies that a ghost copies. Depth 0 is the ghost next to the end.
KOKKOS_FORCEINLINE_FUNCTION int ghost_source(EndKind end, int depth, int cells) {
  if (end == EndKind::periodic) return cells - 1 - (depth < cells ? depth : depth - cells);
  return end == EndKind::wall ? (depth < cells ? depth : 2 * cells - 1 - depth) : 0;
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
                   entry(cells - 1 - ghost_source(tile.right, depth, cells))});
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
    const auto on_left =
        ghost_state(tile.law, tile.left, field(pair.left_source), share * tile.member.left_value, 1);
    const auto on_right =
        ghost_state(tile.law, tile.right, field(pair.right_source), share * tile.member.right_value, -1);
    if (tile.left != EndKind::cut) field.store(pair.left, on_left);
    if (tile.right != EndKind::cut) field.store(pair.right, on_right);
  });
}

/// For a quantity that a wall does not reverse and an inflow does not prescribe. Beyond a cut it is a guess,
/// whose effect stays within the halo.
template <class Real, class Tile>
KOKKOS_FORCEINLINE_FUNCTION void fill_scalar_ghosts(const Team<Real>& team, const Tile& tile,
                                                    const Row<Real>& values, int ghosts) {
  for_ghosts(team, tile, ghosts, [&](const GhostPair& pair) {
    values[pair.left] = values[pair.left_source];
    values[pair.right] = values[pair.right_source];
  });
}

}  // namespace chronoflux
