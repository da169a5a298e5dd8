#pragma once

#include "kernels/laws/traits.hpp"

namespace chronoflux {

/// A stage that changes a positive quantity by more than this factor is looked at again by the limiter.
inline constexpr double suspect_change = 0.25;
/// The limiter leaves a cell at least this share of what the first-order flux would leave it.
inline constexpr double limiter_floor = 0.05;

template <class Law>
KOKKOS_FORCEINLINE_FUNCTION bool is_suspect(const Law& law, const StateOf<Law>& before,
                                            const StateOf<Law>& after) {
  const bool lost_little = keeps(law, before, after, RealOf<Law>(suspect_change));
  const bool gained_little = keeps(law, after, before, RealOf<Law>(suspect_change));
  return !(lost_little && gained_little);
}

/// The largest share in [0, 1] that `accepts`, given that it accepts an interval that starts at 0.
template <class Real, class Test>
KOKKOS_FORCEINLINE_FUNCTION Real largest_share(const Test& accepts) {
  // Fine enough that MGRIT sees a continuous function.
  constexpr int halvings = is_single<Real> ? 20 : 44;
  constexpr Real negligible = Real(1) / 1024;
  Real share = 0;
  Real step = 1;
  for (int k = 0; k < halvings; ++k) {
    if (accepts(share + step)) share += step;
    if (share == 1 || (share == 0 && step < negligible)) break;
    step /= 2;
  }
  return share;
}

}  // namespace chronoflux
