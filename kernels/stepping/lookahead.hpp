#pragma once

#include <cstdint>

#include "kernels/support/portability.hpp"

namespace chronoflux {

/// The rows that a team will touch after its current step. With chunks of a step or two, waiting for them
/// would take a fifth of a CPU's time. A core has room for only a few requests at once, so each pass of each
/// stage asks for a part. A GPU hides the wait behind other teams.
struct Lookahead {
  const double* input = nullptr;
  const double* operand = nullptr;
  const double* output = nullptr;
  std::int64_t per_stage = 0;

  KOKKOS_FORCEINLINE_FUNCTION void request([[maybe_unused]] const double* row,
                                           [[maybe_unused]] int stage) const {
#ifndef CHRONOFLUX_DEVICE_LOOPS
    constexpr int stride = 16;  // The cache fetches lines in pairs.
    if (row == nullptr) return;
    for (std::int64_t i = 0; i < per_stage; i += stride)
      __builtin_prefetch(row + stage * per_stage + i, 0, 2);
#endif
  }
};

}  // namespace chronoflux
