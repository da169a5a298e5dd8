#pragma once

#include "kernels/laws/traits.hpp"
#include "kernels/numerics/weno.hpp"
#include "kernels/stepping/tile.hpp"

namespace chronoflux {

/// Calls `pass(order, weights)` with both as types, for orders above 1.
template <class Pass>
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
  } else {
    with_weights(std::integral_constant<int, 7>{});
  }
}

/// Only a law that stays in the case's units pays for a gauge.
template <class Law, Weights W, int N>
KOKKOS_FORCEINLINE_FUNCTION FaceOffsets gauged_weno(const State<N>& differences,
                                                    const Smoothness& smoothness) {
  if constexpr (has_units<Law>) {
    return weno<W>(differences, smoothness.epsilon);
  } else {
    const double inverse = 1 / smoothness.gauge;
    const FaceOffsets offsets = weno<W>(inverse * differences, smoothness.epsilon * inverse * inverse);
    return {smoothness.gauge * offsets.left, smoothness.gauge * offsets.right};
  }
}

template <class Law, int Order, Weights W>
KOKKOS_FORCEINLINE_FUNCTION void reconstruct_line(const Team& team, int cells, const double* values,
                                                  double* left, double* right, Smoothness smoothness) {
  team.for_padded_cells(cells + 2, [=](int k) {
    const double* const stencil = values + (k - 1 - Order / 2);
    State<Order - 1> differences;
    CHRONOFLUX_UNROLL
    for (int j = 0; j < Order - 1; ++j) differences[j] = stencil[j + 1] - stencil[j];
    const FaceOffsets offsets = gauged_weno<Law, W>(differences, smoothness);
    const double average = stencil[Order / 2];
    left[k] = average + offsets.left;
    right[k] = average + offsets.right;
  });
}

/// Face values of one variable, for the cells of a tile and one ghost at each end.
template <class Law>
KOKKOS_INLINE_FUNCTION void reconstruct_variable(const Team& team, const StepMethod& method,
                                                 Smoothness smoothness, int cells, const double* values,
                                                 double* left, double* right) {
  if (method.order == 1) {
    team.for_padded_cells(cells + 2, [=](int k) { left[k] = right[k] = values[k - 1]; });
    return;
  }
  with_weno_type(method, [&](auto order, auto weights) {
    reconstruct_line<Law, decltype(order)::value, decltype(weights)::value>(team, cells, values, left, right,
                                                                            smoothness);
  });
}

/// The variables to reconstruct. They are the state's, except that a bed puts the surface in the depth's
/// place.
template <int D>
struct Reconstructed {
  Field<D> state;
  const double* first;

  KOKKOS_FORCEINLINE_FUNCTION const double* variable(int k) const {
    return k == 0 ? first : state.variable(k);
  }
  KOKKOS_FORCEINLINE_FUNCTION State<D> operator()(int cell) const {
    State<D> values;
    CHRONOFLUX_UNROLL
    for (int k = 0; k < D; ++k) values[k] = variable(k)[cell];
    return values;
  }
};

/// Also records wave speeds, scaled by `speed_weight`: they come with the eigenvectors at no extra cost.
template <int Order, Weights W, class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION void reconstruct_waves(const Team& team, const Law& law, const Tile<D>& tile,
                                                   const Reconstructed<D>& values,
                                                   [[maybe_unused]] double heat, double speed_weight) {
  const Field<D> left = tile.left_faces;
  const Field<D> right = tile.right_faces;
  double* const peaks = tile.peak_speeds;
  const SmoothnessTable<D> smoothness = tile.smoothness;
  team.for_padded_cells(tile.cells + 2, [=](int k) {
    const int cell = k - 1;
    State<D> own = values.state(cell);
    if constexpr (has_admitted<Law>) own = law.warmed(own, heat);
    const Eigensystem<D> waves = law.eigensystem(own);
    State<Order - 1> strengths[D];
    CHRONOFLUX_UNROLL
    for (int j = 0; j < Order - 1; ++j) {
      const State<D> jump = values(cell - Order / 2 + j + 1) - values(cell - Order / 2 + j);
      CHRONOFLUX_UNROLL
      for (int wave = 0; wave < D; ++wave) strengths[wave][j] = dot(waves.left[wave], jump);
    }
    State<D> at_left = values(cell);
    State<D> at_right = at_left;
    CHRONOFLUX_UNROLL
    for (int wave = 0; wave < D; ++wave) {
      const FaceOffsets offsets = gauged_weno<Law, W>(strengths[wave], smoothness.of[wave]);
      at_left = at_left + offsets.left * waves.right[wave];
      at_right = at_right + offsets.right * waves.right[wave];
    }
    left.store(k, at_left);
    right.store(k, at_right);
    peaks[k] = larger(peaks[k], speed_weight * larger(-waves.speeds[0], waves.speeds[D - 1]));
  });
}

template <class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION void record_speeds(const Team& team, const Law& law, const Tile<D>& tile) {
  team.for_padded_cells(tile.cells + 1, [law, state = tile.state, peaks = tile.peak_speeds](int k) {
    peaks[k] = larger(peaks[k], law.max_speed(state(k - 1)));
  });
}

/// Fills the tile's face values, and records the wave speeds if `measure` is set.
template <class Law, int D>
KOKKOS_FORCEINLINE_FUNCTION void reconstruct(const Team& team, const Law& law, const StepMethod& method,
                                             const Tile<D>& tile, const Reconstructed<D>& values,
                                             bool measure) {
  if constexpr (D > 1 && has_eigensystem<Law>) {
    if (method.characteristic && method.order > 1) {
      with_weno_type(method, [&](auto order, auto weights) {
        reconstruct_waves<decltype(order)::value, decltype(weights)::value>(
            team, law, tile, values, method.added_heat, measure ? 1.0 : 0.0);
      });
      return;
    }
  }
  for (int k = 0; k < D; ++k) {
    reconstruct_variable<Law>(team, method, tile.smoothness.of[k], tile.cells, values.variable(k),
                              tile.left_faces.variable(k), tile.right_faces.variable(k));
  }
  if (measure) record_speeds(team, law, tile);
}

}  // namespace chronoflux
