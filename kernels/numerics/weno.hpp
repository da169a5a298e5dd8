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
#include "kernels/support/state.hpp"

namespace chronoflux {

/// A cell's values at its faces, less its average.
template <class Real>
struct FaceOffsets {
  Real left;
  Real right;
};

/// The factors by which smoothness changes the linear weights, up to a common scale. `beta` includes ε, and
/// `tau` is WENO-Z's global indicator. Jiang and Shu's 1/β² is multiplied through by the product of all β²,
/// which saves the divisions.
template <Weights W, int N, class Real>
KOKKOS_FORCEINLINE_FUNCTION State<N, Real> weight_factors(State<N, Real> beta, Real tau) {
  if constexpr (is_single<Real>) {
    // Only their ratios matter. From 1e-3 to 1e4, even eighth powers fit a float, and the floor is rounding.
    Real sum = beta[0];
    CHRONOFLUX_UNROLL
    for (int r = 1; r < N; ++r) sum += beta[r];
    const Real scale = Real(1e4) / sum;
    CHRONOFLUX_UNROLL
    for (int r = 0; r < N; ++r) beta[r] = beta[r] * scale + Real(1e-3);
    tau *= scale;
  }
  State<N, Real> factors;
  CHRONOFLUX_UNROLL
  for (int r = 0; r < N; ++r) {
    if constexpr (W == Weights::z) {
      factors[r] = 1 + square(tau / beta[r]);
    } else {
      factors[r] = 1;
      CHRONOFLUX_UNROLL
      for (int other = 0; other < N; ++other) {
        if (other != r) factors[r] *= square(beta[other]);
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
  const Real half = Real(0.5) / (left_sum * right_sum);
  return {-(2 * p[0] * d[0] + p[1] * d[1]) * (half * right_sum),
          (p[0] * d[0] + 2 * p[1] * d[1]) * (half * left_sum)};
}

/// The tables of the paper's (16). Each face is the central stencil's value plus weighted third differences,
/// and one division serves both.
template <Weights W, class Real>
KOKKOS_FORCEINLINE_FUNCTION FaceOffsets<Real> weno(const State<4, Real>& d, Real epsilon) {
  // Raises the sums of weights, so that their product stays a normal number down to an ε of 1e-40.
  constexpr Real scale = by_precision<Real>(1e10, 1);
  constexpr Real sixth = Real(1.0 / 6);
  const State<3, Real> bend{{d[1] - d[0], d[2] - d[1], d[3] - d[2]}};
  const State<3, Real> slope{{3 * d[1] - d[0], d[1] + d[2], 3 * d[2] - d[3]}};
  State<3, Real> beta;  // Four times ε + β.
  CHRONOFLUX_UNROLL
  for (int r = 0; r < 3; ++r)
    beta[r] = (Real(13.0 / 3) * bend[r]) * bend[r] + (slope[r] * slope[r] + 4 * epsilon);
  const State<3, Real> p = weight_factors<W>(beta, beta[0] - beta[2]);

  const Real common = scale * (6 * p[1] + (p[0] + p[2]));
  const Real left_sum = 2 * scale * p[0] + common;
  const Real right_sum = 2 * scale * p[2] + common;
  const Real shared = (scale / 3) / (left_sum * right_sum);
  const Real behind = p[0] * (bend[1] - bend[0]);
  const Real ahead = p[2] * (bend[2] - bend[1]);
  return {(Real(1.5) * behind + ahead) * (shared * right_sum) - sixth * (2 * d[1] + d[2]),
          sixth * (2 * d[2] + d[1]) - (Real(1.5) * ahead + behind) * (shared * left_sum)};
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
    left[r] = Real(1.0 / 12) * bend[r] - half_of(slope);
    right[r] = Real(1.0 / 12) * bend[r] + half_of(slope);
  }
  const Four p = weight_factors<W>(beta, (beta[0] - beta[3]) + 3 * (beta[1] - beta[2]));
  const Four to_left{{4 * p[0], 18 * p[1], 12 * p[2], p[3]}};
  const Four to_right{{p[0], 12 * p[1], 18 * p[2], 4 * p[3]}};
  const Four ones{{1, 1, 1, 1}};
  return {dot(to_left, left) / dot(to_left, ones), dot(to_right, right) / dot(to_right, ones)};
}

}  // namespace chronoflux
