#pragma once

#include "kernels/characteristic/tap_vector.hpp"
#include "kernels/characteristic/transport.hpp"
#include "kernels/support/team.hpp"

namespace chronoflux {

/// Rows of values at faces, one for each variable or family.
struct FaceRows {
  double* data;
  std::int64_t pitch;

  KOKKOS_FORCEINLINE_FUNCTION double* operator[](int k) const { return data + k * pitch; }
};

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
template <int Fixed>
struct Basis {
  const float* entries;
  std::int64_t pitch;
  int size;

  KOKKOS_FORCEINLINE_FUNCTION double left(int k, int c, int j) const {
    const int d = Fixed > 0 ? Fixed : size;
    return Fixed == 1 ? 1 : entries[(k * d + c) * pitch + j];
  }

  /// Variable c of the waves with these amplitudes.
  KOKKOS_FORCEINLINE_FUNCTION double combine(const FaceRows& amplitudes, int c, int j) const {
    double sum = 0;
    for_each<Fixed>(size, [&](int k) { sum += left(size + k, c, j) * amplitudes[k][j]; });
    return sum;
  }
};

/// One family's amplitude at the foot of each face's characteristic. Neighbouring faces have unrelated feet
/// and weights, but a face's taps are contiguous, so on a CPU the vector lanes run over taps.
template <int Fixed>
struct Taps {
  FaceRows sum;
  Basis<Fixed> basis;
  int family;
  const double* table;
  int count;
  const int* places;
  const float* shares;

  KOKKOS_FORCEINLINE_FUNCTION TapVector products(int j, int first) const {
    const double* const row = table + places[basis.pitch + j] + first;
    const TapVector below = load_taps(row);
    const TapVector weights = below + static_cast<double>(shares[j]) * (load_taps(row + count) - below);
    TapVector values = basis.left(family, 0, j) * load_taps(sum[0] + places[j] + first);
    for_each<Fixed>(basis.size, [&](int c) {
      if (c > 0) values = values + basis.left(family, c, j) * load_taps(sum[c] + places[j] + first);
    });
    return weights * values;
  }

  KOKKOS_FORCEINLINE_FUNCTION double one_block(int j) const { return total_of(products(j, 0)); }

  KOKKOS_FORCEINLINE_FUNCTION double all_blocks(int j) const {
    TapVector sums = products(j, 0);
    for (int first = tap_block; first < count; first += tap_block) sums = sums + products(j, first);
    return total_of(sums);
  }
};

/// How a running sum goes on past an end. A wall mirrors the cells' error, an outflow repeats the edge
/// cell's, and an inflow has none.
struct End {
  double edge;
  double slope;
  double mirror;

  KOKKOS_FORCEINLINE_FUNCTION double outside(int depth, double inside) const {
    return edge + depth * slope + mirror * (edge - inside);
  }
};

KOKKOS_FORCEINLINE_FUNCTION End end_of(Boundary boundary, double edge, double next, double wall_sign) {
  return {edge, boundary == Boundary::outflow ? edge - next : 0, boundary == Boundary::wall ? wall_sign : 0};
}

/// Applies one map to a running sum, in a team's workspace. `Fixed` is the number of variables, or 0 for any.
template <int Fixed>
struct CoarseStep {
  static constexpr int filter_reach = 2;

  Line line;
  const double* wall_signs;
  std::int64_t pitch;  ///< Of the maps and of rows outside the workspace.
  int margin;          ///< Before and after the faces of each row of the workspace.

  KOKKOS_FORCEINLINE_FUNCTION int components() const { return Fixed > 0 ? Fixed : line.components; }
  KOKKOS_FORCEINLINE_FUNCTION std::int64_t workspace_pitch() const { return pitch + 2 * margin; }
  /// The running sum is the first of three sets of rows.
  KOKKOS_FORCEINLINE_FUNCTION FaceRows rows_in(double* workspace, int set = 0) const {
    return {workspace + set * components() * workspace_pitch() + margin, workspace_pitch()};
  }

  /// to = from + added. Either may be null, for zero.
  KOKKOS_INLINE_FUNCTION void assign(const Team& team, FaceRows to, FaceRows from,
                                     const double* added = nullptr) const {
    for (int c = 0; c < components(); ++c) {
      double* const out = to[c];
      if (from.data == nullptr) {
        team.for_cells(line.cells + 1, [=](int j) { out[j] = 0; });
      } else if (added == nullptr) {
        team.for_cells(line.cells + 1, [=, in = from[c]](int j) { out[j] = in[j]; });
      } else {
        team.for_cells(line.cells + 1,
                       [=, in = from[c], more = added + c * pitch](int j) { out[j] = in[j] + more[j]; });
      }
    }
  }

  /// Replaces the running sum by its image. `source`, unless null, joins it before the shock filter.
  KOKKOS_INLINE_FUNCTION void operator()(const Team& team, double* workspace, const Maps& maps,
                                         std::int64_t map, const double* source) const {
    const int d = components();
    const FaceRows sum = rows_in(workspace);
    const FaceRows moved = rows_in(workspace, 1);
    const FaceRows amplitudes = Fixed == 1 ? moved : rows_in(workspace, 2);
    const Basis<Fixed> basis{Fixed == 1 ? nullptr : maps.bases + 2 * map * d * d * pitch, pitch, d};
    const float* const factors = maps.factors + factor_rows * map * d * pitch;

    extend(team, sum, maps.shape.farthest + maps.shape.taps / 2);
    for (int k = 0; k < d; ++k) {
      const int* const places = maps.places + place_rows * (map * d + k) * pitch;
      const Taps<Fixed> taps{
          sum, basis, k, maps.table, maps.shape.taps, places, factors + factor_rows * k * pitch};
      if (taps.count == tap_block) {
        team.for_few(line.cells + 1, [=, out = amplitudes[k]](int j) { out[j] = taps.one_block(j); });
      } else {
        team.for_few(line.cells + 1, [=, out = amplitudes[k]](int j) { out[j] = taps.all_blocks(j); });
      }
    }
    if constexpr (Fixed != 1) {
      for_faces(team, [=](int j) {
        for_each<Fixed>(d, [&](int c) { moved[c][j] = basis.combine(amplitudes, c, j); });
      });
    }
    if (source != nullptr) assign(team, moved, moved, source);
    extend(team, moved, filter_reach);
    filter(team, sum, moved, rows_in(workspace, 2), basis, factors);
  }

 private:
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_faces(const Team& team, const Body& body) const {
    if constexpr (Fixed > 0) {
      team.for_padded_cells(line.cells + 1, body);
    } else {
      team.for_few(line.cells + 1, body);
    }
  }

  /// Continues a running sum past both ends. Each round reads only what earlier rounds have filled.
  KOKKOS_INLINE_FUNCTION void extend(const Team& team, FaceRows rows, int reach) const {
    const int cells = line.cells;
    for (int done = 0; done < reach; done += cells) {
      const int count = reach - done < cells ? reach - done : cells;
      for (int c = 0; c < components(); ++c) {
        double* const sum = rows[c];
        if (line.left == Boundary::periodic) {
          team.for_cells(count, [=, total = sum[cells] - sum[0]](int i) {
            sum[-1 - done - i] = sum[cells - 1 - done - i] - total;
            sum[cells + 1 + done + i] = sum[1 + done + i] + total;
          });
        } else {
          const End left = end_of(line.left, sum[0], sum[1], wall_signs[c]);
          const End right = end_of(line.right, sum[cells], sum[cells - 1], wall_signs[c]);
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
  KOKKOS_INLINE_FUNCTION void filter(const Team& team, FaceRows out, FaceRows in, FaceRows amplitudes,
                                     Basis<Fixed> basis, const float* factors) const {
    for_faces(team, [=](int j) {
      for_each<Fixed>(basis.size, [&](int k) {
        const auto weight = [&](int row) { return factors[(factor_rows * k + row) * basis.pitch + j]; };
        double amplitude = 0;
        for_each<Fixed>(basis.size, [&](int c) {
          const double* const s = in[c] + j;
          amplitude += basis.left(k, c, j) * (weight(1) * (s[-2] - s[0]) + weight(2) * (s[-1] - s[0]) +
                                              weight(3) * (s[1] - s[0]) + weight(4) * (s[2] - s[0]));
        });
        amplitudes[k][j] = amplitude;
      });
      for_each<Fixed>(basis.size, [&](int c) { out[c][j] = in[c][j] + basis.combine(amplitudes, c, j); });
    });
  }
};

}  // namespace chronoflux
