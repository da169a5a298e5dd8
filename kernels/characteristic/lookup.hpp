#pragma once

#include "kernels/interface/waves.hpp"
#include "kernels/support/views.hpp"

namespace chronoflux {

/// Two neighbouring entries of a row, and where a point lies between them.
template <class Real>
struct Bracket {
  int low;
  int high;
  Real share;
  Real sign;  ///< -1 where the point lay behind a wall, and these entries show its mirror image.

  KOKKOS_FORCEINLINE_FUNCTION Real operator()(const Row<Real>& values, int offset = 0) const {
    const Real first = values[offset + low];
    return first + share * (values[offset + high] - first);
  }

  /// For a speed or a shift, with a row for each family. A mirror reverses the families' order.
  KOKKOS_FORCEINLINE_FUNCTION Real of_family(const Table<Real>& values, int family) const {
    // Vector lanes can gather at different offsets, but not from different rows.
    const Row<Real> all{values.zero, values.variables * values.extent, 0};
    return sign * (*this)(all, (sign < 0 ? values.variables - 1 - family : family) * values.extent);
  }
};

/// Floors by truncation, since not every instruction set can round a vector.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION int floor_of(Real x) {
  const auto toward_zero = static_cast<Real>(static_cast<int>(x));
  return static_cast<int>(toward_zero > x ? toward_zero - 1 : toward_zero);
}

/// Finds any finite position in a line, without a branch. An open end continues its edge value.
template <class Real>
class Lookup {
 public:
  explicit Lookup(const Line& line) : cells_(line.cells), length_(static_cast<Real>(line.cells)) {
    constexpr Real never = Real(1e30);
    const bool periodic = line.left == Boundary::periodic;
    const bool boxed = line.left == Boundary::wall && line.right == Boundary::wall;
    period_ = boxed ? 2 * length_ : length_;
    frequency_ = periodic || boxed ? 1 / period_ : 0;
    left_wall_ = line.left == Boundary::wall ? 0 : -never;
    right_wall_ = line.right == Boundary::wall ? length_ : never;
    before_first_ = periodic ? cells_ - 1 : 0;
    after_last_ = periodic ? 0 : cells_ - 1;
  }

  KOKKOS_FORCEINLINE_FUNCTION int cells() const { return cells_; }

  KOKKOS_FORCEINLINE_FUNCTION Bracket<Real> among_cells(Real x) const {
    const Bracket<Real> place = fold(x, 0.5);
    return {place.low > 0 ? place.low - 1 : before_first_, place.low < cells_ ? place.low : after_last_,
            place.share, place.sign};
  }

  KOKKOS_FORCEINLINE_FUNCTION Bracket<Real> among_faces(Real x) const {
    const Bracket<Real> place = fold(x, 0);
    return {place.low, place.low < cells_ ? place.high : cells_, place.share, place.sign};
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION Bracket<Real> fold(Real x, Real offset) const {
    const Real wrapped = x - period_ * static_cast<Real>(floor_of(x * frequency_));
    const Real mirrored = smaller(larger(wrapped, 2 * left_wall_ - wrapped), 2 * right_wall_ - wrapped);
    const Real inside = smaller(length_, larger(0, mirrored)) + offset;
    // A float may round a long line's length up.
    const int low = is_single<Real> ? smaller(static_cast<int>(inside), cells_) : static_cast<int>(inside);
    return {low, low + 1, inside - static_cast<Real>(low), mirrored == wrapped ? Real(1) : Real(-1)};
  }

  int cells_;
  int before_first_;
  int after_last_;
  Real length_;
  Real period_;
  Real frequency_;
  Real left_wall_;
  Real right_wall_;
};

}  // namespace chronoflux
