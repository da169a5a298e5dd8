#pragma once

#include <cmath>
#include <vector>

#include "kernels/interface/scheme.hpp"

namespace chronoflux {

/// The scales of a problem's initial data, in the kernels' units.
struct Survey {
  /// Of each variable: its largest value, or its largest flux over the fastest speed if that is more. So a
  /// gas at rest has a size for its momentum too.
  std::vector<double> sizes;
  /// For each wave family, the change of the first variable that a strength of 1 stands for.
  std::vector<double> wave_units;
  /// These two are measured like the first variable, and are 0 where the data vary only by rounding.
  double variation = 0;
  /// The least of the variation, of any jump or pulse that stands alone, and of a thin region's density.
  double weakest = 0;
  /// Of the fastest jump that hardly steepens or spreads; 0 if there is none.
  double contact_speed = 0;
  bool has_void = false;  ///< A dry bed or a vacuum, or next to one.
};

struct Problem;

/// WENO's ε for one reconstructed quantity, in the kernels' units.
struct Smoothness {
  double epsilon;
  /// What the quantity is divided by first, to keep the products of the weights in range. It is 1 for a law
  /// that the kernels' units bring to order one already.
  double gauge;
};

/// Overshoots at a jump pass 1% once its square is below a thousand times ε.
inline double least_sharp_jump(double epsilon) { return std::sqrt(1e3 * epsilon); }

/// Whether the usual ε suits the data: small enough to see every jump, and not lost beside them.
bool is_of_order_one(const Problem& problem, Variables variables);

/// One for each conserved variable or each wave family, as `variables` says.
std::vector<Smoothness> smoothness_of(const Problem& problem, const Scheme& scheme, Variables variables);

}  // namespace chronoflux
