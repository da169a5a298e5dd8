#pragma once

#include "kernels/support/state.hpp"

namespace chronoflux {

/// 1 / √x, to about one unit in the last place; NaN or infinite unless x is positive.
KOKKOS_FORCEINLINE_FUNCTION double inverse_sqrt(double x) { return 1 / math::sqrt(x); }

}  // namespace chronoflux
