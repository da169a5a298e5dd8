#pragma once

#include "kernels/stepping/launch_shape.hpp"
#include "kernels/support/team.hpp"

namespace chronoflux {

/// Where a tile lies in its time level.
struct TilePlace {
  int first;  ///< The level's cell that is the tile's cell 0; negative where a periodic halo wraps.
  int cells;
  int owned_first;  ///< Within the tile.
  int owned_cells;

  KOKKOS_INLINE_FUNCTION TilePlace(const LaunchShape& shape, int level_cells, int tile, bool periodic) {
    const int begin = tile * shape.owned_cells + smaller(tile, shape.longer_tiles);
    owned_cells = shape.owned_cells + (tile < shape.longer_tiles ? 1 : 0);
    owned_first = periodic ? shape.halo : smaller(shape.halo, begin);
    first = begin - owned_first;
    cells = owned_first + owned_cells +
            (periodic ? shape.halo : smaller(shape.halo, level_cells - begin - owned_cells));
  }

  /// Follows a tile that has shed cells at its cut ends, and has so many left.
  KOKKOS_FORCEINLINE_FUNCTION void narrow_to(int remaining, bool left_is_cut, bool right_is_cut) {
    const int on_left = left_is_cut ? (cells - remaining) >> (right_is_cut ? 1 : 0) : 0;
    first += on_left;
    owned_first -= on_left;
    cells = remaining;
  }

  /// Calls `body(tile's cell, level's cell)` for all the tile's cells.
  template <class Real, class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_all(const Team<Real>& team, int level_cells, const Body& body) const {
    const auto wrapped = [=, offset = first](int i) {
      const int position = offset + i;
      return position + (position < 0 ? level_cells : (position < level_cells ? 0 : -level_cells));
    };
    if constexpr (host_vector_width == 1) {
      team.for_cells(cells, [=](int i) { body(i, wrapped(i)); });
    } else {
      // Vector lanes need runs without a wrap.
      for (int done = 0; done < cells;) {
        const int start = wrapped(done);
        const int count = smaller(cells - done, level_cells - start);
        team.for_cells(count, [=](int i) { body(done + i, start + i); });
        done += count;
      }
    }
  }

  /// The same for the cells that it owns.
  template <class Real, class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_owned(const Team<Real>& team, const Body& body) const {
    team.for_cells(owned_cells, [body, own = owned_first, start = first + owned_first](int i) {
      body(own + i, start + i);
    });
  }
};

}  // namespace chronoflux
