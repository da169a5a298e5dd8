#pragma once

#include <cstring>

#include "kernels/characteristic/transport.hpp"
#include "kernels/support/team.hpp"

namespace chronoflux {

/// What one instruction holds of a block of taps. Compilers do not vectorise so short a sum by themselves.
template <class Real, int Width>
struct Lanes {
  // NOLINTNEXTLINE(modernize-use-using): GCC ignores the attribute on a dependent alias.
  typedef Real Type __attribute__((vector_size(Width * sizeof(Real))));

  static Type load(const Real& first) {
    Type lanes;
    std::memcpy(&lanes, &first, sizeof lanes);
    return lanes;
  }

  static Real total(const Type& lanes) {
    typename Lanes<Real, Width / 2>::Type halves[2];
    std::memcpy(&halves, &lanes, sizeof lanes);
    return Lanes<Real, Width / 2>::total(halves[0] + halves[1]);
  }
};

/// A GPU's lane. It must not use memcpy, which nvcc turns into a load of each byte.
template <class Real>
struct Lanes<Real, 1> {
  using Type = Real;

  KOKKOS_FORCEINLINE_FUNCTION static Real load(const Real& first) { return first; }
  KOKKOS_FORCEINLINE_FUNCTION static Real total(Real lane) { return lane; }
};

template <class Real>
struct TapVector {
  static constexpr int width = cell_padding<Real> < tap_block ? cell_padding<Real> : tap_block;
  static constexpr int parts = tap_block / width;

  typename Lanes<Real, width>::Type part[parts];

  template <class Rule>
  KOKKOS_FORCEINLINE_FUNCTION static TapVector from(const Rule& rule) {
    TapVector result;
    CHRONOFLUX_UNROLL
    for (int p = 0; p < parts; ++p) result.part[p] = rule(p);
    return result;
  }

  KOKKOS_FORCEINLINE_FUNCTION static TapVector load(const Row<Real>& values, int first) {
    const Row<Real> block = values.shifted(first);
    return from([=](int p) { return Lanes<Real, width>::load(block[p * width]); });
  }

  KOKKOS_FORCEINLINE_FUNCTION TapVector operator+(const TapVector& other) const {
    return from([&](int p) { return part[p] + other.part[p]; });
  }
  KOKKOS_FORCEINLINE_FUNCTION TapVector operator-(const TapVector& other) const {
    return from([&](int p) { return part[p] - other.part[p]; });
  }
  KOKKOS_FORCEINLINE_FUNCTION TapVector operator*(const TapVector& other) const {
    return from([&](int p) { return part[p] * other.part[p]; });
  }
  KOKKOS_FORCEINLINE_FUNCTION TapVector operator*(Real factor) const {
    return from([&](int p) { return factor * part[p]; });
  }

  KOKKOS_FORCEINLINE_FUNCTION Real total() const {
    auto sum = part[0];
    CHRONOFLUX_UNROLL
    for (int p = 1; p < parts; ++p) sum += part[p];
    return Lanes<Real, width>::total(sum);
  }
};

}  // namespace chronoflux
