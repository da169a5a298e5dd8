#pragma once

#include <cmath>

namespace chronoflux {

/// The units that the kernels work in, as multiples of the case's. They make the data of order one, so that
/// no guard or product depends on the user's choice. Time keeps its unit, and so length takes the speed's.
/// Both are powers of four, which makes every conversion, and the root of every unit, exact.
struct Units {
  double amount = 1;  ///< Of the first variable.
  double speed = 1;
  int dimensions = 1;

  constexpr bool is_momentum(int k) const { return k >= 1 && k <= dimensions; }
  /// The momenta have one more factor of speed, and the energy after them has two.
  double of_variable(int k) const {
    return amount * std::pow(speed, k == 0 ? 0 : (is_momentum(k) ? 1 : k + 1 - dimensions));
  }
};

/// The largest power of four that is not above twice `size`; 1 unless the size is positive and finite.
inline double unit_near(double size) {
  return size > 0 && std::isfinite(size) ? std::exp2(2 * std::floor(0.5 * std::ilogb(2 * size))) : 1;
}

}  // namespace chronoflux
