#pragma once

#include "kernels/laws/traits.hpp"

namespace chronoflux {

/// Splits jumps into a state's waves, and joins them again. A law whose eigenvectors have much in common can
/// give a `wave_basis` of its own with these members, which takes fewer operations.
template <int D, class Real>
struct MatrixBasis {
  using U = State<D, Real>;

  Eigensystem<D, Real> waves;

  KOKKOS_FORCEINLINE_FUNCTION U strengths(const U& jump) const {
    U found;
    CHRONOFLUX_UNROLL
    for (int k = 0; k < D; ++k) found[k] = dot(waves.left[k], jump);
    return found;
  }

  KOKKOS_FORCEINLINE_FUNCTION U jump(const U& strengths) const {
    U sum = strengths[0] * waves.right[0];
    CHRONOFLUX_UNROLL
    for (int k = 1; k < D; ++k) sum = sum + strengths[k] * waves.right[k];
    return sum;
  }

  KOKKOS_FORCEINLINE_FUNCTION Real fastest() const { return larger(-waves.speeds[0], waves.speeds[D - 1]); }
};

template <class Law>
KOKKOS_FORCEINLINE_FUNCTION auto wave_basis(const Law& law, const StateOf<Law>& state) {
  if constexpr (has_wave_basis<Law>) {
    return law.wave_basis(state);
  } else {
    return MatrixBasis<Law::components, RealOf<Law>>{law.eigensystem(state)};
  }
}

}  // namespace chronoflux
