#pragma once

#include "kernels/characteristic/lookup.hpp"
#include "kernels/characteristic/tap_vector.hpp"

namespace chronoflux {

template <int Fixed, class Body>
KOKKOS_FORCEINLINE_FUNCTION void for_each([[maybe_unused]] int count, const Body& body) {
  if constexpr (Fixed > 0) {
    CHRONOFLUX_UNROLL
    for (int k = 0; k < Fixed; ++k) body(k);
  } else {
    for (int k = 0; k < count; ++k) body(k);
  }
}

/// One map's change of variables at each face. A scalar law has none.
template <int Fixed, class Real>
struct Basis {
  Table<float> entries;
  int size;

  KOKKOS_FORCEINLINE_FUNCTION Real left(int k, int c, int j) const {
    return Fixed == 1 ? 1 : entries[k * (Fixed > 0 ? Fixed : size) + c][j];
  }

  /// Variable c of the waves with these amplitudes.
  KOKKOS_FORCEINLINE_FUNCTION Real combine(const Table<Real>& amplitudes, int c, int j) const {
    Real sum = 0;
    for_each<Fixed>(size, [&](int k) { sum += left(size + k, c, j) * amplitudes[k][j]; });
    return sum;
  }
};

/// One family's amplitude at the foot of each face's characteristic. Neighbouring faces have unrelated feet
/// and weights, but a face's taps are contiguous, so on a CPU the vector lanes run over taps.
template <int Fixed, class Real>
struct Taps {
  using Vector = TapVector<Real>;

  Table<Real> sum;
  Basis<Fixed, Real> basis;
  int family;
  Row<Real> table;
  int count;
  Table<int> places;
  Row<float> shares;

  KOKKOS_FORCEINLINE_FUNCTION Vector products(int j, int first) const {
    const int row = places[1][j] + first;
    const int foot = places[0][j] + first;
    const Vector below = Vector::load(table, row);
    const Vector weights = below + (Vector::load(table, row + count) - below) * static_cast<Real>(shares[j]);
    Vector values = Vector::load(sum[0], foot) * basis.left(family, 0, j);
    for_each<Fixed>(basis.size, [&](int c) {
      if (c > 0) values = values + Vector::load(sum[c], foot) * basis.left(family, c, j);
    });
    return weights * values;
  }

  KOKKOS_FORCEINLINE_FUNCTION Real one_block(int j) const { return products(j, 0).total(); }

  KOKKOS_FORCEINLINE_FUNCTION Real all_blocks(int j) const {
    Vector sums = products(j, 0);
    for (int first = tap_block; first < count; first += tap_block) sums = sums + products(j, first);
    return sums.total();
  }
};

/// How a running sum goes on past an end. A wall mirrors the cells' error, an outflow repeats the edge
/// cell's, and an inflow has none.
template <class Real>
struct SumEnd {
  Real edge;
  Real slope;
  Real mirror;

  KOKKOS_FORCEINLINE_FUNCTION SumEnd(Boundary boundary, Real at_edge, Real next, Real wall_sign)
      : edge(at_edge),
        slope(boundary == Boundary::outflow ? at_edge - next : 0),
        mirror(boundary == Boundary::wall ? wall_sign : 0) {}

  KOKKOS_FORCEINLINE_FUNCTION Real outside(int depth, Real inside) const {
    return edge + static_cast<Real>(depth) * slope + mirror * (edge - inside);
  }
};

/// Applies one map to a running sum, in a team's workspace. `Fixed` is the number of variables, or 0 for any.
template <int Fixed, class Real>
struct CoarseStep {
  static constexpr int filter_reach = 2;

  Line line;
  Rows wall_signs;
  int margin;  ///< Before and after the faces of each row of the workspace.

  KOKKOS_FORCEINLINE_FUNCTION int components() const { return Fixed > 0 ? Fixed : line.components; }
  /// The running sum is the first of three sets of rows.
  KOKKOS_FORCEINLINE_FUNCTION Table<Real> rows_in(Table<Real> workspace, int set = 0) const {
    return workspace.shifted(margin).rows(set * components(), components());
  }

  /// to = from + added. Either may not exist, for zero.
  KOKKOS_INLINE_FUNCTION void assign(const Team<Real>& team, Table<Real> to, Table<Real> from,
                                     Table<Real> added = {}) const {
    for (int c = 0; c < components(); ++c) {
      const Row<Real> out = to[c];
      if (!from.exists()) {
        team.for_cells(line.cells + 1, [=](int j) { out[j] = 0; });
      } else if (!added.exists()) {
        team.for_cells(line.cells + 1, [=, in = from[c]](int j) { out[j] = in[j]; });
      } else {
        team.for_cells(line.cells + 1,
                       [=, in = from[c], more = added[c]](int j) { out[j] = in[j] + more[j]; });
      }
    }
  }

  /// Replaces the running sum by its image. `source`, if it exists, joins it before the shock filter.
  KOKKOS_INLINE_FUNCTION void operator()(const Team<Real>& team, Table<Real> workspace, const Maps& maps,
                                         std::int64_t map, Table<Real> source) const {
    const int d = components();
    const Table<Real> sum = rows_in(workspace);
    const Table<Real> moved = rows_in(workspace, 1);
    const Table<Real> amplitudes = Fixed == 1 ? moved : rows_in(workspace, 2);
    const Basis<Fixed, Real> basis{item_of(maps.bases, map), d};
    const Table<float> factors = item_of(maps.factors, map);

    extend(team, sum, maps.shape.farthest + maps.shape.taps / 2);
    for (int k = 0; k < d; ++k) {
      Taps<Fixed, Real> taps;
      taps.sum = sum;
      taps.basis = basis;
      taps.family = k;
      taps.table = item_as<Real>(maps.table, 0)[0];
      taps.count = maps.shape.taps;
      taps.places = item_of(maps.places, map).rows(place_rows * k, place_rows);
      taps.shares = factors[factor_rows * k];
      if (taps.count == tap_block) {
        team.for_few(line.cells + 1, [=, out = amplitudes[k]](int j) { out[j] = taps.one_block(j); });
      } else {
        team.for_few(line.cells + 1, [=, out = amplitudes[k]](int j) { out[j] = taps.all_blocks(j); });
      }
    }
    if (Fixed == 2 && maps.drags.exists()) {
      if constexpr (Fixed == 2)
        combine_with_drag(team, sum, moved, amplitudes, basis, item_of(maps.drags, map),
                          maps.shape.farthest + 1);
    } else if constexpr (Fixed != 1) {
      for_faces(team, [=](int j) {
        for_each<Fixed>(d, [&](int c) { moved[c][j] = basis.combine(amplitudes, c, j); });
      });
    }
    if (source.exists()) assign(team, moved, moved, source);
    extend(team, moved, filter_reach);
    filter(team, sum, moved, rows_in(workspace, 2), basis, factors);
  }

 private:
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_faces(const Team<Real>& team, const Body& body) const {
    if constexpr (Fixed > 0) {
      team.for_padded_cells(line.cells + 1, body);
    } else {
      team.for_few(line.cells + 1, body);
    }
  }

  /// The image under friction, as `DragRow` describes it. The depth stays a running sum throughout, and so is
  /// conserved. It uses up `sum`, which is known so many faces past each end, and the amplitudes.
  KOKKOS_INLINE_FUNCTION void combine_with_drag(const Team<Real>& team, Table<Real> sum, Table<Real> moved,
                                                Table<Real> amplitudes, Basis<Fixed, Real> basis,
                                                Table<float> drags, int reach) const {
    for (int c = 0; c < 2; ++c) {
      team.running_sum(line.cells + 2 * reach + 1, moved[c].shifted(-reach),
                       [in = sum[c].shifted(-reach)](int i) { return in[i]; });
    }
    // The mean over a face's stretch of what a row is the running sum of, whose entries lie `offset` cells
    // on.
    const auto mean = [=](const Row<Real>& sums, int j, Real offset) {
      const auto at = [&](Real shift) {
        const int whole = floor_of(shift - offset);
        const Real first = sums[j + whole];
        return first + (shift - offset - static_cast<Real>(whole)) * (sums[j + whole + 1] - first);
      };
      const Real from = drags[spread_from][j];
      const Real to = drags[spread_to][j];
      return (at(to) - at(from)) / (to - from);
    };
    team.for_cells(line.cells + 1, [=](int j) {
      const Real depth = mean(moved[0], j, 0.5);
      const Real discharge = mean(moved[1], j, 0.5);
      State<2, Real> image{{depth, 0}};
      for_each<2>(2, [&](int k) {
        const Real kept = Real{drags[kept_of_slow_wave + k][j]} *
                          (amplitudes[k][j] - basis.left(k, 0, j) * depth - basis.left(k, 1, j) * discharge);
        image = image + kept * State<2, Real>{{basis.left(2 + k, 0, j), basis.left(2 + k, 1, j)}};
      });
      amplitudes[0][j] = image[0];
      amplitudes[1][j] = image[1];
    });
    team.for_cells(line.cells + 1, [=](int j) {
      const Real depth = mean(sum[0], j, 0);
      const Real discharge = mean(sum[1], j, 0);
      moved[0][j] = amplitudes[0][j] - Real{drags[lag_of_depth][j]} * depth -
                    Real{drags[lag_of_discharge][j]} * discharge;
      moved[1][j] =
          Real{drags[discharge_from_depth][j]} * depth + Real{drags[discharge_from_discharge][j]} * discharge;
    });
    team.running_sum(line.cells + 1, sum[1], [=, errors = moved[1]](int j) {
      return j > 0 ? half_of(errors[j - 1] + errors[j]) : 0;
    });
    team.for_cells(line.cells + 1, [=](int j) { moved[1][j] = amplitudes[1][j] + sum[1][j]; });
  }

  /// Continues a running sum past both ends. Each round reads only what earlier rounds have filled.
  KOKKOS_INLINE_FUNCTION void extend(const Team<Real>& team, Table<Real> rows, int reach) const {
    const int cells = line.cells;
    for (int done = 0; done < reach; done += cells) {
      const int count = reach - done < cells ? reach - done : cells;
      for (int c = 0; c < components(); ++c) {
        const Row<Real> sum = rows[c];
        if (line.left == Boundary::periodic) {
          team.for_cells(count, [=, total = sum[cells] - sum[0]](int i) {
            sum[-1 - done - i] = sum[cells - 1 - done - i] - total;
            sum[cells + 1 + done + i] = sum[1 + done + i] + total;
          });
        } else {
          const Real wall_sign = item_as<Real>(wall_signs, 0)[c][0];
          const SumEnd<Real> left(line.left, sum[0], sum[1], wall_sign);
          const SumEnd<Real> right(line.right, sum[cells], sum[cells - 1], wall_sign);
          // As a loop of its own, GCC 12 takes this for one without effect and drops it.
          team.for_few(count, [=](int i) {
            const int depth = done + 1 + i;
            sum[-depth] = left.outside(depth, sum[depth]);
            sum[cells + depth] = right.outside(depth, sum[cells - depth]);
          });
        }
      }
    }
  }

  /// Spreads what a family sweeps into a shock over the shock's width.
  KOKKOS_INLINE_FUNCTION void filter(const Team<Real>& team, Table<Real> out, Table<Real> in,
                                     Table<Real> amplitudes, Basis<Fixed, Real> basis,
                                     Table<float> factors) const {
    for_faces(team, [=](int j) {
      for_each<Fixed>(basis.size, [&](int k) {
        Real amplitude = 0;
        for_each<Fixed>(basis.size, [&](int c) {
          const auto pull = [&](int row, int faces) {
            return Real{factors[factor_rows * k + row][j]} * (in[c][j + faces] - in[c][j]);
          };
          amplitude += basis.left(k, c, j) * (pull(1, -2) + pull(2, -1) + pull(3, 1) + pull(4, 2));
        });
        amplitudes[k][j] = amplitude;
      });
      for_each<Fixed>(basis.size, [&](int c) { out[c][j] = in[c][j] + basis.combine(amplitudes, c, j); });
    });
  }
};

}  // namespace chronoflux
