#pragma once

#include "kernels/laws/wave_basis.hpp"
#include "kernels/numerics/weno.hpp"
#include "kernels/stepping/tile.hpp"

namespace chronoflux {

/// Calls `pass(order, weights)` with both as types, for orders above 1.
template <int HighestOrder, class Pass>
KOKKOS_FORCEINLINE_FUNCTION void with_weno_type(const StepMethod& method, const Pass& pass) {
  const auto with_weights = [&](auto order) {
    if (method.weights == Weights::js) {
      pass(order, std::integral_constant<Weights, Weights::js>{});
    } else {
      pass(order, std::integral_constant<Weights, Weights::z>{});
    }
  };
  if (method.order == 5) {
    with_weights(std::integral_constant<int, 5>{});
  } else if (method.order == 3) {
    with_weights(std::integral_constant<int, 3>{});
  } else if constexpr (HighestOrder == 7) {
    with_weights(std::integral_constant<int, 7>{});
  }
}

/// Only a law that stays in the case's units pays for a gauge.
template <bool Gauged, Weights W, int N, class Real>
KOKKOS_FORCEINLINE_FUNCTION FaceOffsets<Real> gauged_weno(const State<N, Real>& differences,
                                                          const WenoScale<Real>& scale) {
  if constexpr (Gauged) {
    const FaceOffsets<Real> offsets = weno<W>((1 / scale.gauge) * differences, scale.epsilon);
    return {scale.gauge * offsets.left, scale.gauge * offsets.right};
  } else {
    return weno<W>(differences, scale.epsilon);
  }
}

/// One quantity, and where its face values go.
template <class Real>
struct LineReconstruction {
  Row<Real> values;
  Row<Real> left;
  Row<Real> right;
  WenoScale<Real> scale;
};

template <int Order, Weights W, bool Gauged, class Along, class Real>
KOKKOS_FORCEINLINE_FUNCTION void reconstruct_line(const Team<Real>& team, Along along,
                                                  const LineReconstruction<Real>& line) {
  team.for_padded_cells(along.bordered(), [=](int k) {
    const auto stencil = [&](int j) { return line.values[k + (j - 1 - Order / 2) * along.stride()]; };
    State<Order - 1, Real> differences;
    CHRONOFLUX_UNROLL
    for (int j = 0; j < Order - 1; ++j) differences[j] = stencil(j + 1) - stencil(j);
    const FaceOffsets<Real> offsets = gauged_weno<Gauged, W>(differences, line.scale);
    const Real average = stencil(Order / 2);
    line.left[k] = average + offset_unit<Order, Real> * offsets.left;
    line.right[k] = average + offset_unit<Order, Real> * offsets.right;
  });
}

/// Face values of one quantity, for the cells of a tile and one ghost at each end.
template <bool Gauged, int HighestOrder = 7, class Along, class Real>
KOKKOS_INLINE_FUNCTION void reconstruct_variable(const Team<Real>& team, const StepMethod& method,
                                                 Along along, const LineReconstruction<Real>& line) {
  if (method.order == 1) {
    team.for_padded_cells(along.bordered(),
                          [=](int k) { line.left[k] = line.right[k] = line.values[k - along.stride()]; });
    return;
  }
  with_weno_type<HighestOrder>(method, [&](auto order, auto weights) {
    reconstruct_line<decltype(order)::value, decltype(weights)::value, Gauged>(team, along, line);
  });
}

/// The variables to reconstruct. They are the state's, unless a term has put another in the first one's
/// place.
template <int D, class Real>
struct Reconstructed {
  Field<D, Real> state;
  Row<Real> first;

  KOKKOS_FORCEINLINE_FUNCTION Row<Real> variable(int k) const { return k == 0 ? first : state[k]; }
  KOKKOS_FORCEINLINE_FUNCTION State<D, Real> operator()(int cell) const {
    State<D, Real> values;
    CHRONOFLUX_UNROLL
    for (int k = 0; k < D; ++k) values[k] = variable(k)[cell];
    return values;
  }
};

/// In the characteristic variables of each cell's own state. Wave speeds come with the eigenvectors at
/// no extra cost, so it also raises `peaks` to them.
template <int Order, Weights W, class Law, int D, class Real>
KOKKOS_FORCEINLINE_FUNCTION void reconstruct_waves(const Team<Real>& team, const Tile<Law>& tile,
                                                   const Reconstructed<D, Real>& values, Row<Real> peaks) {
  using U = State<D, Real>;
  struct {
    WenoScale<Real> of[D];
  } scales;
  CHRONOFLUX_UNROLL
  for (int wave = 0; wave < D; ++wave) scales.of[wave] = tile.member.scales[wave];
  const Real heat = tile.member.added_heat;
  const auto law = tile.law;
  const auto along = tile.along;
  const Field<D, Real> left = tile.left_faces;
  const Field<D, Real> right = tile.right_faces;
  team.for_padded_cells(along.bordered(), [=](int k) {
    const int cell = k - along.stride();
    const auto stencil = [&](int j) { return values(cell + (j - Order / 2) * along.stride()); };
    auto basis = wave_basis(law, warmed(law, values.state(cell), heat));
    State<Order - 1, Real> strengths[D];
    CHRONOFLUX_UNROLL
    for (int j = 0; j < Order - 1; ++j) {
      U of_jump = basis.strengths(stencil(j + 1) - stencil(j));
      CHRONOFLUX_UNROLL
      for (int wave = 0; wave < D; ++wave) strengths[wave][j] = of_jump[wave];
    }
    U to_left;
    U to_right;
    CHRONOFLUX_UNROLL
    for (int wave = 0; wave < D; ++wave) {
      const FaceOffsets<Real> offsets = gauged_weno<!has_units<Law>, W>(strengths[wave], scales.of[wave]);
      to_left[wave] = offsets.left;
      to_right[wave] = offsets.right;
    }
    U average = values(cell);
    left.store(k, average + offset_unit<Order, Real> * basis.jump(to_left));
    right.store(k, average + offset_unit<Order, Real> * basis.jump(to_right));
    peaks[k] = larger(peaks[k], basis.fastest());
  });
}

template <class Real, class Tile>
KOKKOS_FORCEINLINE_FUNCTION void record_speeds(const Team<Real>& team, const Tile& tile) {
  team.for_padded_cells(
      tile.along.faces(),
      [law = tile.law, behind = tile.state.shifted(-tile.along.stride()), peaks = tile.peak_speeds()](int k) {
        peaks[k] = larger(peaks[k], law.max_speed(behind(k)));
      });
}

/// Fills the tile's face values, and records the wave speeds if `measure` is set.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION void reconstruct(const Stage<Tile<Law>>& stage, bool measure) {
  constexpr int D = Law::components;
  constexpr int highest_order = is_lean<Law> ? 5 : 7;
  using Real = RealOf<Law>;
  const Tile<Law>& tile = stage.tile;
  Reconstructed<D, Real> values{stage.state, stage.state[0]};
  for_terms(stage,
            [&](const auto& term, const auto& site) { term.before_reconstruction(site, values.first); });
  if constexpr (D > 1 && has_eigensystem<Law>) {
    if (stage.method.characteristic && stage.method.order > 1) {
      with_weno_type<highest_order>(stage.method, [&](auto order, auto weights) {
        reconstruct_waves<decltype(order)::value, decltype(weights)::value>(
            stage.team, tile, values, measure ? tile.peak_speeds() : tile.marks());
      });
      return;
    }
  }
  for (int k = 0; k < D; ++k) {
    reconstruct_variable<!has_units<Law>, highest_order>(
        stage.team, stage.method, tile.along,
        LineReconstruction<Real>{values.variable(k), tile.left_faces[k], tile.right_faces[k],
                                 tile.member.scales[k]});
  }
  if (measure) record_speeds(stage.team, tile);
}

}  // namespace chronoflux
