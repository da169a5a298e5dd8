#pragma once

#include <cstdint>
#include <cstring>  // HIP has a device memcpy only outside std.

#include "kernels/support/state.hpp"

namespace chronoflux {

/// 1 / √x, to about one unit in the last place; NaN or infinite unless x is positive.
KOKKOS_FORCEINLINE_FUNCTION double inverse_sqrt(double x) {
  if (!divider_is_slow) return 1 / math::sqrt(x);
  // Halving the exponent is within 3.5% of the answer. Two steps of the binomial series of (1 - e)^(-1/2), to
  // the fourth order, leave less than round-off.
  constexpr std::uint64_t three_halves_bias = 0x5fe6eb50c7b537a9;
  std::uint64_t bits = 0;
  memcpy(&bits, &x, sizeof bits);
  bits = three_halves_bias - (bits >> 1);
  double y = 0;
  memcpy(&y, &bits, sizeof y);
  CHRONOFLUX_UNROLL
  for (int step = 0; step < 2; ++step) {
    const double e = 1 - (x * y) * y;
    y += (y * e) * (0.5 + e * (0.375 + e * 0.3125));
  }
  return x >= smallest_normal ? y : not_a_number;
}

/// x^(-1/3) to round-off, for x within the range of a float. Unlike the library's, it vectorises.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real inverse_cbrt(Real x) {
  // A third of the exponent is within 4% of the answer. Each step takes the binomial series of
  // (1 - e)^(-1/3) to the third order.
  constexpr std::int32_t four_thirds_bias = 0x54a2fa8c;
  auto guess = static_cast<float>(x);
  std::int32_t bits = 0;
  memcpy(&bits, &guess, sizeof bits);
  bits = four_thirds_bias - static_cast<std::int32_t>(static_cast<float>(bits) * (1.0F / 3));
  memcpy(&guess, &bits, sizeof guess);
  Real y = guess;
  CHRONOFLUX_UNROLL
  for (int step = 0; step < 2; ++step) {
    const Real e = 1 - (x * y) * (y * y);
    y += (y * e) * (Real(1.0 / 3) + e * (Real(2.0 / 9) + e * Real(14.0 / 81)));
  }
  return y;
}

/// 2^Power / x within 6%, and continuous in x, by negating the exponent. For a scale that only has to be of
/// the right size.
template <int Power>
KOKKOS_FORCEINLINE_FUNCTION float rough_quotient(float x) {
  constexpr std::uint32_t twice_bias = 0x7ef311c7;
  std::uint32_t bits = 0;
  memcpy(&bits, &x, sizeof bits);
  bits = (twice_bias + (std::uint32_t{Power} << 23U)) - bits;
  memcpy(&x, &bits, sizeof x);
  return x;
}

/// A float's division and root are quick on every processor.
KOKKOS_FORCEINLINE_FUNCTION float inverse_sqrt(float x) { return 1 / math::sqrt(x); }

}  // namespace chronoflux
