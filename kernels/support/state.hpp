#pragma once

#include <cstdint>
#include <limits>

#include "kernels/support/portability.hpp"

namespace chronoflux {

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double largest_number = std::numeric_limits<double>::max();
inline constexpr double smallest_normal = std::numeric_limits<double>::min();

/// The conserved variables at one point, or any other small vector that lives in registers.
template <int D>
struct State {
  double values[D];

  KOKKOS_FORCEINLINE_FUNCTION double& operator[](int k) { return values[k]; }
  KOKKOS_FORCEINLINE_FUNCTION const double& operator[](int k) const { return values[k]; }
};

template <int D>
KOKKOS_FORCEINLINE_FUNCTION State<D> operator+(const State<D>& a, const State<D>& b) {
  State<D> sum;
  CHRONOFLUX_UNROLL
  for (int k = 0; k < D; ++k) sum[k] = a[k] + b[k];
  return sum;
}

template <int D>
KOKKOS_FORCEINLINE_FUNCTION State<D> operator-(const State<D>& a, const State<D>& b) {
  State<D> difference;
  CHRONOFLUX_UNROLL
  for (int k = 0; k < D; ++k) difference[k] = a[k] - b[k];
  return difference;
}

template <int D>
KOKKOS_FORCEINLINE_FUNCTION State<D> operator*(double factor, const State<D>& a) {
  State<D> product;
  CHRONOFLUX_UNROLL
  for (int k = 0; k < D; ++k) product[k] = factor * a[k];
  return product;
}

template <int D>
KOKKOS_FORCEINLINE_FUNCTION double dot(const State<D>& a, const State<D>& b) {
  double sum = a[0] * b[0];
  CHRONOFLUX_UNROLL
  for (int k = 1; k < D; ++k) sum += a[k] * b[k];
  return sum;
}

/// Variable by variable, which vectorises where a choice between whole states does not.
template <int D>
KOKKOS_FORCEINLINE_FUNCTION State<D> choose(bool first, const State<D>& a, const State<D>& b) {
  State<D> chosen;
  CHRONOFLUX_UNROLL
  for (int k = 0; k < D; ++k) {
    const double if_first = a[k];
    const double otherwise = b[k];
    chosen[k] = first ? if_first : otherwise;
  }
  return chosen;
}

/// Where `candidate` is NaN, these return `current`.
KOKKOS_FORCEINLINE_FUNCTION double larger(double current, double candidate) {
  return candidate > current ? candidate : current;
}
KOKKOS_FORCEINLINE_FUNCTION double smaller(double current, double candidate) {
  return candidate < current ? candidate : current;
}

KOKKOS_FORCEINLINE_FUNCTION double square(double x) { return x * x; }

template <int D>
KOKKOS_FORCEINLINE_FUNCTION bool is_finite(const State<D>& a) {
  return dot(0.0 * a, a) == 0;
}

/// The wave families of a flux Jacobian, slowest first. `left[j]` dotted with `right[k]` is 1 or 0.
template <int D>
struct Eigensystem {
  State<D> speeds;
  State<D> left[D];
  State<D> right[D];
};

/// The states of a line of cells, each variable contiguous, so that neighbouring threads read neighbours.
template <int D>
struct Field {
  double* data;
  std::int64_t pitch;

  KOKKOS_FORCEINLINE_FUNCTION double* variable(int k) const { return data + k * pitch; }
  KOKKOS_FORCEINLINE_FUNCTION Field shifted(int cells) const { return {data + cells, pitch}; }

  KOKKOS_FORCEINLINE_FUNCTION State<D> operator()(int cell) const {
    State<D> state;
    CHRONOFLUX_UNROLL
    for (int k = 0; k < D; ++k) state[k] = variable(k)[cell];
    return state;
  }

  KOKKOS_FORCEINLINE_FUNCTION void store(int cell, const State<D>& state) const {
    CHRONOFLUX_UNROLL
    for (int k = 0; k < D; ++k) variable(k)[cell] = state[k];
  }
};

}  // namespace chronoflux
