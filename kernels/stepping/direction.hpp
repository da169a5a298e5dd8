#pragma once

#include "kernels/support/portability.hpp"

namespace chronoflux {

/// The lines that a pass works along. Their cells lie `stride()` entries apart, and the entries between
/// belong to as many lines side by side. So a pass along y runs over consecutive entries, and vectorises
/// across x. In one dimension there is one line, and the stride is known when compiling.
template <bool IsStrided>
struct Direction {
  int cells;
  int lines;

  KOKKOS_FORCEINLINE_FUNCTION constexpr int stride() const { return IsStrided ? lines : 1; }
  KOKKOS_FORCEINLINE_FUNCTION constexpr int entries(int extra_cells = 0) const {
    return (cells + extra_cells) * stride();
  }
  KOKKOS_FORCEINLINE_FUNCTION constexpr int faces() const { return entries(1); }
  /// The cells, and one ghost at each end.
  KOKKOS_FORCEINLINE_FUNCTION constexpr int bordered() const { return entries(2); }
};

}  // namespace chronoflux
