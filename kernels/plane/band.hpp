#pragma once

// How kernels reach the cells of a band and those around it. Lines are counted from the band's first.

#include "kernels/interface/plane.hpp"
#include "kernels/support/team.hpp"

namespace chronoflux {

/// Time levels on a band, with the nearest lines of the bands below and above where other ranks own those.
struct BandRows {
  Rows own;
  Rows below;
  Rows above;
  int depth = 0;  ///< The lines of each of those two.
};

/// The place among `count` of an index that is at most a few times that far outside, on a periodic axis.
KOKKOS_FORCEINLINE_FUNCTION int wrapped(int index, int count) {
  if (static_cast<unsigned>(index) < static_cast<unsigned>(count)) return index;
  while (index < 0) index += count;
  while (index >= count) index -= count;
  return index;
}

/// One item of `BandRows`.
template <class T>
struct Band {
  KOKKOS_FORCEINLINE_FUNCTION Band(const BandRows& rows, std::int64_t item, const BandedGrid& grid)
      : own(item_as<T>(rows.own, item)),
        below(item_as<T>(rows.below, item)),
        above(item_as<T>(rows.above, item)),
        nx(grid.nx),
        lines(grid.lines),
        depth(rows.depth) {}

  /// Indexed by the cell along x.
  KOKKOS_FORCEINLINE_FUNCTION Table<T> line(int j) const {
    if (!below.exists()) return own.shifted(wrapped(j, lines) * nx);
    return j < 0 ? below.shifted((j + depth) * nx)
                 : (j < lines ? own.shifted(j * nx) : above.shifted((j - lines) * nx));
  }

  Table<T> own;
  Table<T> below;
  Table<T> above;
  int nx;
  int lines;
  int depth;
};

/// A rectangle of cells. It may reach past a band, and past a periodic side.
struct CellBox {
  int x;
  int y;
  int width;
  int height;

  /// Of a cell of the box, counted along x first. A GPU divides whole numbers slowly, and a box is small.
  KOKKOS_FORCEINLINE_FUNCTION int row_of(int cell) const {
    return static_cast<int>((static_cast<float>(cell) + 0.5F) * (1 / static_cast<float>(width)));
  }
};

/// Calls `on_line(j)(offset, i)` for each cell (i, j) of a box. The offset counts along x from the box's
/// start, and i is wrapped.
template <class Real, class OnLine>
KOKKOS_FORCEINLINE_FUNCTION void for_box(const Team<Real>& team, const CellBox& box, int nx,
                                         const OnLine& on_line) {
  if constexpr (Team<Real>::has_team_threads) {
    team.for_cells(box.width * box.height, [&](int cell) {
      const int row = box.row_of(cell);
      const int offset = cell - row * box.width;
      on_line(box.y + row)(offset, wrapped(box.x + offset, nx));
    });
  } else {
    // Vector lanes need runs without a wrap.
    for (int done = 0; done < box.width;) {
      const int first = wrapped(box.x + done, nx);
      const int count = smaller(box.width - done, nx - first);
      team.for_runs(box.height, count, [=, y = box.y](int row) {
        return [=, body = on_line(y + row)](int i) { body(done + i, first + i); };
      });
      done += count;
    }
  }
}

/// Whether any cell of a box has a value other than 0, where `values_on(j)` is the row of line j.
template <class Real, class Values>
KOKKOS_FORCEINLINE_FUNCTION bool any_in_box(const Team<Real>& team, const CellBox& box, int nx,
                                            const Values& values_on) {
  if constexpr (Team<Real>::has_team_threads) {
    return team.any_cell(box.width * box.height, [&](int cell) {
      const int row = box.row_of(cell);
      return values_on(box.y + row)[wrapped(box.x + cell - row * box.width, nx)] != 0;
    });
  } else {
    unsigned char found = 0;
    for (int done = 0; done < box.width;) {
      const int first = wrapped(box.x + done, nx);
      const int count = smaller(box.width - done, nx - first);
      for (int j = box.y; j < box.y + box.height; ++j) {
        const auto values = values_on(j).shifted(first);
        for (int i = 0; i < count; ++i) found |= values[i];
      }
      done += count;
    }
    return found != 0;
  }
}

/// The variables of a line, turned to face an axis.
template <int D, class Real, bool Turns>
struct TurnedLine {
  Row<Real> variables[D];

  KOKKOS_FORCEINLINE_FUNCTION TurnedLine(const Table<Real>& line, int axis) {
    CHRONOFLUX_UNROLL
    for (int k = 0; k < D; ++k)
      variables[k] = line[Turns && (k == 1 || k == 2) ? (k == 1 ? 1 + axis : 2 - axis) : k];
  }

  KOKKOS_FORCEINLINE_FUNCTION State<D, Real> operator()(int cell) const {
    State<D, Real> state;
    CHRONOFLUX_UNROLL
    for (int k = 0; k < D; ++k) state[k] = variables[k][cell];
    return state;
  }

  KOKKOS_FORCEINLINE_FUNCTION void store(int cell, const State<D, Real>& state) const {
    CHRONOFLUX_UNROLL
    for (int k = 0; k < D; ++k) variables[k][cell] = state[k];
  }
};

}  // namespace chronoflux
