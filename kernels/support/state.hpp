#pragma once

#include <cstdint>
#include <limits>
#include <type_traits>

#include "kernels/support/portability.hpp"

namespace chronoflux {

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double smallest_normal = std::numeric_limits<double>::min();

template <class Real>
inline constexpr bool is_single = std::is_same_v<Real, float>;

/// For a guard that depends on the number type's range or rounding.
template <class Real>
constexpr Real by_precision(double for_double, double for_single) {
  return static_cast<Real>(is_single<Real> ? for_single : for_double);
}

/// The conserved variables at one point, or any other small vector that lives in registers.
template <int D, class Number = double>
struct State {
  using Real = Number;

  Real values[D];

  KOKKOS_FORCEINLINE_FUNCTION Real& operator[](int k) { return values[k]; }
  KOKKOS_FORCEINLINE_FUNCTION const Real& operator[](int k) const { return values[k]; }
};

template <int D, class Real>
KOKKOS_FORCEINLINE_FUNCTION State<D, Real> operator+(const State<D, Real>& a, const State<D, Real>& b) {
  State<D, Real> sum;
  CHRONOFLUX_UNROLL
  for (int k = 0; k < D; ++k) sum[k] = a[k] + b[k];
  return sum;
}

template <int D, class Real>
KOKKOS_FORCEINLINE_FUNCTION State<D, Real> operator-(const State<D, Real>& a, const State<D, Real>& b) {
  State<D, Real> difference;
  CHRONOFLUX_UNROLL
  for (int k = 0; k < D; ++k) difference[k] = a[k] - b[k];
  return difference;
}

/// The factor takes the state's number type, so a literal does not make a product of floats a double.
template <int D, class Real>
KOKKOS_FORCEINLINE_FUNCTION State<D, Real> operator*(typename State<D, Real>::Real factor,
                                                     const State<D, Real>& a) {
  State<D, Real> product;
  CHRONOFLUX_UNROLL
  for (int k = 0; k < D; ++k) product[k] = factor * a[k];
  return product;
}

template <int D, class Real>
KOKKOS_FORCEINLINE_FUNCTION Real dot(const State<D, Real>& a, const State<D, Real>& b) {
  Real sum = a[0] * b[0];
  CHRONOFLUX_UNROLL
  for (int k = 1; k < D; ++k) sum += a[k] * b[k];
  return sum;
}

/// Variable by variable, which vectorises where a choice between whole states does not.
template <int D, class Real>
KOKKOS_FORCEINLINE_FUNCTION State<D, Real> choose(bool first, const State<D, Real>& a,
                                                  const State<D, Real>& b) {
  State<D, Real> chosen;
  CHRONOFLUX_UNROLL
  for (int k = 0; k < D; ++k) {
    const Real if_first = a[k];
    const Real otherwise = b[k];
    chosen[k] = first ? if_first : otherwise;
  }
  return chosen;
}

/// Where `candidate` is NaN, these return `current`. Either may be a whole number.
template <class A, class B, class Real = std::common_type_t<A, B>>
KOKKOS_FORCEINLINE_FUNCTION Real larger(A current, B candidate) {
  return Real(candidate) > Real(current) ? Real(candidate) : Real(current);
}
template <class A, class B, class Real = std::common_type_t<A, B>>
KOKKOS_FORCEINLINE_FUNCTION Real smaller(A current, B candidate) {
  return Real(candidate) < Real(current) ? Real(candidate) : Real(current);
}

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real square(Real x) {
  return x * x;
}
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real half_of(Real x) {
  return Real(0.5) * x;
}

template <int D, class Real>
KOKKOS_FORCEINLINE_FUNCTION bool is_finite(const State<D, Real>& a) {
  return dot(0 * a, a) == 0;
}

/// The wave families of a flux Jacobian, slowest first. `left[j]` dotted with `right[k]` is 1 or 0.
template <int D, class Real = double>
struct Eigensystem {
  State<D, Real> speeds;
  State<D, Real> left[D];
  State<D, Real> right[D];
};

}  // namespace chronoflux
