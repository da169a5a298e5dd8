#pragma once

// WENO reconstruction as a pure function of the differences between neighbouring cell averages, so that a
// large offset cannot cancel. For order 5, with `d` the differences:
//
//     cell   i-2     i-1      i      i+1     i+2
//          |-------|-------|-------|-------|-------|
//                 d[0]    d[1]    d[2]    d[3]
//                     left face   right face
//
// Stencils are numbered from the left. Both faces share the smoothness indicators β of the paper's (12). The
// face value is its (15), with the weights of (13).

#include "kernels/interface/scheme.hpp"
#include "kernels/numerics/roots.hpp"

namespace chronoflux {

/// A cell's values at its faces less its average, in units of `offset_unit`.
template <class Real>
struct FaceOffsets {
  Real left;
  Real right;
};

/// The higher orders leave a division by 6 to the caller's last multiply-add, where it is free.
template <int Order, class Real>
inline constexpr Real offset_unit = Order == 3 ? Real(1) : Real(1.0 / 6);

template <int N, class Real>
struct Indicators {
  State<N, Real> beta;
  Real tau;
};

/// Only the ratios of the indicators matter. From 1e-3 to 1e4, even eighth powers fit a float, and the floor
/// is rounding. Doubles have the range as they are.
template <int N, class Real>
KOKKOS_FORCEINLINE_FUNCTION Indicators<N, Real> in_weight_range(State<N, Real> beta, Real tau = 0) {
  if constexpr (is_single<Real>) {
    Real sum = beta[0];
    CHRONOFLUX_UNROLL
    for (int r = 1; r < N; ++r) sum += beta[r];
    const Real scale = rough_quotient<13>(sum);
    CHRONOFLUX_UNROLL
    for (int r = 0; r < N; ++r) beta[r] = beta[r] * scale + Real(1e-3);
    tau *= scale;
  }
  return {beta, tau};
}

/// The factors by which smoothness changes the linear weights, up to a common scale. `beta` includes ε, and
/// `tau` is WENO-Z's global indicator. Jiang and Shu's 1/β² is multiplied through by the product of all β²,
/// which saves the divisions.
template <Weights W, int N, class Real>
KOKKOS_FORCEINLINE_FUNCTION State<N, Real> weight_factors(const State<N, Real>& beta, Real tau) {
  Indicators<N, Real> scaled = in_weight_range(beta, tau);
  State<N, Real> factors;
  CHRONOFLUX_UNROLL
  for (int r = 0; r < N; ++r) {
    if constexpr (W == Weights::z) {
      factors[r] = 1 + square(scaled.tau / scaled.beta[r]);
    } else {
      factors[r] = 1;
      CHRONOFLUX_UNROLL
      for (int other = 0; other < N; ++other) {
        if (other != r) factors[r] *= square(scaled.beta[other]);
      }
    }
  }
  return factors;
}

template <Weights W, class Real>
KOKKOS_FORCEINLINE_FUNCTION FaceOffsets<Real> weno(const State<2, Real>& d, Real epsilon) {
  const State<2, Real> beta{{d[0] * d[0] + epsilon, d[1] * d[1] + epsilon}};
  const State<2, Real> p = weight_factors<W>(beta, beta[0] - beta[1]);
  const Real left_sum = 2 * p[0] + p[1];
  const Real right_sum = p[0] + 2 * p[1];
  const Real shared = Real(0.5) / (left_sum * right_sum);
  return {-(2 * p[0] * d[0] + p[1] * d[1]) * (shared * right_sum),
          (p[0] * d[0] + 2 * p[1] * d[1]) * (shared * left_sum)};
}

/// The tables of the paper's (16). Each face is the central stencil's value plus weighted third differences,
/// and one division serves both.
template <Weights W, class Real>
KOKKOS_FORCEINLINE_FUNCTION FaceOffsets<Real> weno(const State<4, Real>& d, Real epsilon) {
  // Three quarters of ε + β, with the squares completed so that the stencils share their parts.
  constexpr Real rest = Real(39.0 / 64);
  const Real behind = d[0] - Real(11.0 / 8) * d[1];
  const Real ahead = d[3] - Real(11.0 / 8) * d[2];
  const Real inner_left = d[1] - Real(5.0 / 8) * d[2];
  const Real inner_right = d[2] - Real(5.0 / 8) * d[1];
  const Real left_rest = (rest * d[1]) * d[1] + Real(0.75) * epsilon;
  const Real right_rest = (rest * d[2]) * d[2] + Real(0.75) * epsilon;
  const State<3, Real> beta{
      {behind * behind + left_rest, inner_left * inner_left + right_rest, ahead * ahead + right_rest}};

  // The linear weights are 3, 6 and 1 at the left face, and the reverse at the right.
  Real first;
  Real last;
  Real common;
  if constexpr (W == Weights::js) {
    State<3, Real> b = in_weight_range(beta).beta;
    const State<3, Real> q{{b[0] * b[0], b[1] * b[1], b[2] * b[2]}};
    first = q[1] * q[2];
    last = q[0] * q[1];
    common = q[0] * (6 * q[2] + q[1]) + first;
  } else {
    const State<3, Real> p = weight_factors<W>(beta, beta[0] - beta[2]);
    first = p[0];
    last = p[2];
    common = 6 * p[1] + (first + last);
  }
  const Real left_sum = 2 * first + common;
  const Real right_sum = 2 * last + common;
  const Real shared = 2 / (left_sum * right_sum);
  const Real left_third = first * (behind + inner_right);
  const Real right_third = last * (ahead + inner_left);
  return {(Real(1.5) * left_third + right_third) * (shared * right_sum) - (2 * d[1] + d[2]),
          (2 * d[2] + d[1]) - (Real(1.5) * right_third + left_third) * (shared * left_sum)};
}

template <Weights W, class Real>
KOKKOS_FORCEINLINE_FUNCTION FaceOffsets<Real> weno(const State<6, Real>& d, Real epsilon) {
  using Four = State<4, Real>;
  const State<5, Real> second{{d[1] - d[0], d[2] - d[1], d[3] - d[2], d[4] - d[3], d[5] - d[4]}};
  const Four third{
      {second[1] - second[0], second[2] - second[1], second[3] - second[2], second[4] - second[3]}};
  // Each stencil's cubic, by its second and its central difference at this cell.
  const Four bend{{second[1] + third[0], second[2], second[2], second[3] - third[3]}};
  const Real middle = half_of(d[2] + d[3]);
  const Four central{{d[2] + half_of(bend[0]), middle, middle, d[3] - half_of(bend[3])}};
  Four beta;
  Four left;
  Four right;
  CHRONOFLUX_UNROLL
  for (int r = 0; r < 4; ++r) {
    const Real slope = central[r] - Real(1.0 / 6) * third[r];
    beta[r] =
        epsilon + square(slope) + Real(13.0 / 12) * square(bend[r]) + Real(781.0 / 720) * square(third[r]);
    left[r] = half_of(bend[r]) - 3 * slope;
    right[r] = half_of(bend[r]) + 3 * slope;
  }
  const Four p = weight_factors<W>(beta, (beta[0] - beta[3]) + 3 * (beta[1] - beta[2]));
  const Four to_left{{4 * p[0], 18 * p[1], 12 * p[2], p[3]}};
  const Four to_right{{p[0], 12 * p[1], 18 * p[2], 4 * p[3]}};
  const Four ones{{1, 1, 1, 1}};
  return {dot(to_left, left) / dot(to_left, ones), dot(to_right, right) / dot(to_right, ones)};
}

}  // namespace chronoflux
