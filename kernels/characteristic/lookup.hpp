#pragma once

#include "kernels/interface/waves.hpp"
#include "kernels/support/state.hpp"

namespace chronoflux {

/// Two neighbouring entries of a row, and where a point lies between them.
struct Bracket {
  int low;
  int high;
  double share;
  double sign;  ///< -1 where the point lay behind a wall, and these entries show its mirror image.

  KOKKOS_FORCEINLINE_FUNCTION double operator()(const double* values, int offset = 0) const {
    const double first = values[offset + low];
    return first + share * (values[offset + high] - first);
  }

  /// For a speed or a shift, with `pitch` values for each family. A mirror reverses the families' order.
  KOKKOS_FORCEINLINE_FUNCTION double of_family(const double* values, int family, int families,
                                               int pitch) const {
    return sign * (*this)(values, (sign < 0 ? families - 1 - family : family) * pitch);
  }
};

/// Finds any finite position in a line, without a branch. An open end continues its edge value.
class Lookup {
 public:
  explicit Lookup(const Line& line) : cells_(line.cells) {
    constexpr double never = 1e300;
    const bool periodic = line.left == Boundary::periodic;
    const bool boxed = line.left == Boundary::wall && line.right == Boundary::wall;
    period_ = boxed ? 2.0 * cells_ : cells_;
    frequency_ = periodic || boxed ? 1 / period_ : 0;
    left_wall_ = line.left == Boundary::wall ? 0 : -never;
    right_wall_ = line.right == Boundary::wall ? cells_ : never;
    before_first_ = periodic ? cells_ - 1 : 0;
    after_last_ = periodic ? 0 : cells_ - 1;
  }

  /// Floors by truncation, since not every instruction set can round a vector.
  KOKKOS_FORCEINLINE_FUNCTION static int floor_of(double x) {
    const auto toward_zero = static_cast<double>(static_cast<int>(x));
    return static_cast<int>(toward_zero > x ? toward_zero - 1 : toward_zero);
  }

  KOKKOS_FORCEINLINE_FUNCTION Bracket among_cells(double x) const {
    const Bracket place = fold(x, 0.5);
    return {place.low > 0 ? place.low - 1 : before_first_, place.low < cells_ ? place.low : after_last_,
            place.share, place.sign};
  }

  KOKKOS_FORCEINLINE_FUNCTION Bracket among_faces(double x) const {
    const Bracket place = fold(x, 0);
    return {place.low, place.low < cells_ ? place.high : cells_, place.share, place.sign};
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION Bracket fold(double x, double offset) const {
    const double wrapped = x - period_ * floor_of(x * frequency_);
    const double mirrored = smaller(larger(wrapped, 2 * left_wall_ - wrapped), 2 * right_wall_ - wrapped);
    const double inside = smaller(cells_, larger(0, mirrored)) + offset;
    const auto low = static_cast<int>(inside);
    return {low, low + 1, inside - low, mirrored == wrapped ? 1.0 : -1.0};
  }

  int cells_;
  int before_first_;
  int after_last_;
  double period_;
  double frequency_;
  double left_wall_;
  double right_wall_;
};

}  // namespace chronoflux
