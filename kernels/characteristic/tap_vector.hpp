#pragma once

#include <cstring>

#include "kernels/characteristic/transport.hpp"
#include "kernels/support/state.hpp"

namespace chronoflux {

/// What one instruction holds of a block of taps. Compilers do not vectorise so short a sum by themselves.
template <int Width>
struct Lanes {
  // NOLINTNEXTLINE(modernize-use-using): GCC ignores the attribute on a dependent alias.
  typedef double Type __attribute__((vector_size(Width * sizeof(double))));

  static double total(const Type& lanes) {
    typename Lanes<Width / 2>::Type halves[2];
    std::memcpy(&halves, &lanes, sizeof lanes);
    return Lanes<Width / 2>::total(halves[0] + halves[1]);
  }
};

template <>
struct Lanes<1> {
  using Type = double;

  KOKKOS_FORCEINLINE_FUNCTION static double total(double lane) { return lane; }
};

struct TapVector {
  static constexpr int parts = tap_block / host_vector_width;
  using Part = Lanes<host_vector_width>::Type;

  Part part[parts];

  template <class Rule>
  KOKKOS_FORCEINLINE_FUNCTION static TapVector from(const Rule& rule) {
    TapVector result;
    CHRONOFLUX_UNROLL
    for (int p = 0; p < parts; ++p) result.part[p] = rule(p);
    return result;
  }
};

KOKKOS_FORCEINLINE_FUNCTION TapVector load_taps(const double* values) {
  return TapVector::from([=](int p) {
    TapVector::Part part;
    memcpy(&part, values + std::int64_t{p} * host_vector_width, sizeof part);
    return part;
  });
}

KOKKOS_FORCEINLINE_FUNCTION TapVector operator+(const TapVector& a, const TapVector& b) {
  return TapVector::from([&](int p) { return a.part[p] + b.part[p]; });
}
KOKKOS_FORCEINLINE_FUNCTION TapVector operator-(const TapVector& a, const TapVector& b) {
  return TapVector::from([&](int p) { return a.part[p] - b.part[p]; });
}
KOKKOS_FORCEINLINE_FUNCTION TapVector operator*(const TapVector& a, const TapVector& b) {
  return TapVector::from([&](int p) { return a.part[p] * b.part[p]; });
}
KOKKOS_FORCEINLINE_FUNCTION TapVector operator*(double factor, const TapVector& a) {
  return TapVector::from([&](int p) { return factor * a.part[p]; });
}

KOKKOS_FORCEINLINE_FUNCTION double total_of(const TapVector& a) {
  TapVector::Part sum = a.part[0];
  CHRONOFLUX_UNROLL
  for (int p = 1; p < TapVector::parts; ++p) sum += a.part[p];
  return Lanes<host_vector_width>::total(sum);
}

}  // namespace chronoflux
