#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/support/portability.hpp"

namespace chronoflux {

/// The rows that a team will touch after its current step. With chunks of a step or two, waiting for them
/// would take a fifth of a CPU's time. A core has room for only a few requests at once, so each pass of each
/// stage asks for a part. A GPU hides the wait behind other teams.
struct Lookahead {
  const std::byte* input = nullptr;
  const std::byte* operand = nullptr;
  const std::byte* output = nullptr;
  std::int64_t bytes_per_stage = 0;

  KOKKOS_FORCEINLINE_FUNCTION void request([[maybe_unused]] const std::byte* row,
                                           [[maybe_unused]] int stage) const {
#ifndef CHRONOFLUX_DEVICE_LOOPS
    constexpr int two_cache_lines = 128;  // The cache fetches lines in pairs.
    if (row == nullptr) return;
    for (std::int64_t i = 0; i < bytes_per_stage; i += two_cache_lines)
      __builtin_prefetch(row + stage * bytes_per_stage + i, 0, 2);
#endif
  }
};

}  // namespace chronoflux
