#pragma once

#include "kernels/laws/traits.hpp"
#include "kernels/stepping/tile.hpp"

namespace chronoflux {

/// How far from its own end the cell lies that a ghost copies. Depth 0 is the ghost next to the end.
KOKKOS_FORCEINLINE_FUNCTION int ghost_source(Boundary boundary, int depth, int cells) {
  if (boundary == Boundary::periodic) return cells - 1 - (depth < cells ? depth : depth - cells);
  return boundary == Boundary::wall ? (depth < cells ? depth : 2 * cells - 1 - depth) : 0;
}

template <class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION State<D> ghost_state(const Law& law, Boundary boundary, const State<D>& source,
                                                 const State<D>& inflow) {
  if (boundary == Boundary::inflow) return inflow;
  return boundary == Boundary::wall ? mirror_image(law, source) : source;
}

template <class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION void fill_ghosts(const Team& team, const Law& law, const Field<D>& field,
                                             int cells, int ghosts, const Ends<D>& ends) {
  team.for_few(ghosts, [&](int depth) {
    State<D> for_left = field(ghost_source(ends.left, depth, cells));
    State<D> for_right = field(cells - 1 - ghost_source(ends.right, depth, cells));
    if constexpr (has_bed<Law>) {
      if (ends.left_is_far_field) for_left = law.open_end(for_left, ends.left_inflow, 1);
      if (ends.right_is_far_field) for_right = law.open_end(for_right, ends.right_inflow, -1);
    }
    field.store(-1 - depth, ghost_state(law, ends.left, for_left, ends.left_inflow));
    field.store(cells + depth, ghost_state(law, ends.right, for_right, ends.right_inflow));
  });
}

/// For a quantity that a wall does not reverse and an inflow does not prescribe.
template <int D>
KOKKOS_FORCEINLINE_FUNCTION void fill_scalar_ghosts(const Team& team, double* values, int cells, int ghosts,
                                                    const Ends<D>& ends) {
  team.for_few(ghosts, [&](int depth) {
    values[-1 - depth] = values[ghost_source(ends.left, depth, cells)];
    values[cells + depth] = values[cells - 1 - ghost_source(ends.right, depth, cells)];
  });
}

}  // namespace chronoflux
