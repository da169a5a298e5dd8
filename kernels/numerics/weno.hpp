#pragma once

// WENO reconstruction as a pure function of the differences between neighbouring cell averages, so that a
// large offset cannot cancel. For order 5, with `d` the differences:
//
//     cell   i-2     i-1      i      i+1     i+2
//          |-------|-------|-------|-------|-------|
//                 d[0]    d[1]    d[2]    d[3]
//                     left face   right face
//
// Stencils are numbered from the left. Both faces share the smoothness indicators.

#include "kernels/interface/scheme.hpp"
#include "kernels/support/state.hpp"

namespace chronoflux {

/// A cell's values at its faces, less its average.
struct FaceOffsets {
  double left;
  double right;
};

/// The factors by which smoothness changes the linear weights, up to a common scale. `roughness` includes
/// epsilon. Jiang and Shu's 1/β² is multiplied through by the product of all β², which saves the divisions.
template <Weights W, int N>
KOKKOS_FORCEINLINE_FUNCTION State<N> weight_factors(const State<N>& roughness, double contrast) {
  State<N> factors;
  CHRONOFLUX_UNROLL
  for (int r = 0; r < N; ++r) {
    if constexpr (W == Weights::z) {
      factors[r] = 1 + square(contrast / roughness[r]);
    } else {
      factors[r] = 1;
      CHRONOFLUX_UNROLL
      for (int other = 0; other < N; ++other) {
        if (other != r) factors[r] *= square(roughness[other]);
      }
    }
  }
  return factors;
}

/// Raises the sums of weights, so that their product stays a normal number down to an ε of 1e-40.
inline constexpr double weight_scale = 1e10;

template <Weights W>
KOKKOS_FORCEINLINE_FUNCTION FaceOffsets weno(const State<2>& d, double epsilon) {
  const State<2> beta{{d[0] * d[0] + epsilon, d[1] * d[1] + epsilon}};
  const State<2> p = weight_factors<W>(beta, beta[0] - beta[1]);
  const double left_sum = 2 * p[0] + p[1];
  const double right_sum = p[0] + 2 * p[1];
  const double half = 0.5 / (left_sum * right_sum);
  return {-(2 * p[0] * d[0] + p[1] * d[1]) * (half * right_sum),
          (p[0] * d[0] + 2 * p[1] * d[1]) * (half * left_sum)};
}

/// Each face is the central stencil's value plus weighted third differences, and one division serves both.
template <Weights W>
KOKKOS_FORCEINLINE_FUNCTION FaceOffsets weno(const State<4>& d, double epsilon) {
  const State<3> bend{{d[1] - d[0], d[2] - d[1], d[3] - d[2]}};
  const State<3> slope{{3 * d[1] - d[0], d[1] + d[2], 3 * d[2] - d[3]}};
  State<3> beta;  // Four times ε + β.
  CHRONOFLUX_UNROLL
  for (int r = 0; r < 3; ++r) beta[r] = (13.0 / 3 * bend[r]) * bend[r] + (slope[r] * slope[r] + 4 * epsilon);
  const State<3> p = weight_factors<W>(beta, beta[0] - beta[2]);

  const double common = weight_scale * (6 * p[1] + (p[0] + p[2]));
  const double left_sum = 2 * weight_scale * p[0] + common;
  const double right_sum = 2 * weight_scale * p[2] + common;
  const double shared = (weight_scale / 3) / (left_sum * right_sum);
  const double behind = p[0] * (bend[1] - bend[0]);
  const double ahead = p[2] * (bend[2] - bend[1]);
  return {(1.5 * behind + ahead) * (shared * right_sum) - (1.0 / 6) * (2 * d[1] + d[2]),
          (1.0 / 6) * (2 * d[2] + d[1]) - (1.5 * ahead + behind) * (shared * left_sum)};
}

template <Weights W>
KOKKOS_FORCEINLINE_FUNCTION FaceOffsets weno(const State<6>& d, double epsilon) {
  const State<5> second{{d[1] - d[0], d[2] - d[1], d[3] - d[2], d[4] - d[3], d[5] - d[4]}};
  const State<4> third{
      {second[1] - second[0], second[2] - second[1], second[3] - second[2], second[4] - second[3]}};
  // Each stencil's cubic, by its second and its central difference at this cell.
  const State<4> bend{{second[1] + third[0], second[2], second[2], second[3] - third[3]}};
  const double middle = 0.5 * (d[2] + d[3]);
  const State<4> central{{d[2] + 0.5 * bend[0], middle, middle, d[3] - 0.5 * bend[3]}};
  State<4> beta;
  State<4> left;
  State<4> right;
  CHRONOFLUX_UNROLL
  for (int r = 0; r < 4; ++r) {
    const double slope = central[r] - (1.0 / 6) * third[r];
    beta[r] = epsilon + square(slope) + 13.0 / 12 * square(bend[r]) + 781.0 / 720 * square(third[r]);
    left[r] = (1.0 / 12) * bend[r] - 0.5 * slope;
    right[r] = (1.0 / 12) * bend[r] + 0.5 * slope;
  }
  const State<4> p = weight_factors<W>(beta, (beta[0] - beta[3]) + 3 * (beta[1] - beta[2]));
  const State<4> to_left{{4 * p[0], 18 * p[1], 12 * p[2], p[3]}};
  const State<4> to_right{{p[0], 12 * p[1], 18 * p[2], 4 * p[3]}};
  const State<4> ones{{1, 1, 1, 1}};
  return {dot(to_left, left) / dot(to_left, ones), dot(to_right, right) / dot(to_right, ones)};
}

}  // namespace chronoflux
