#pragma once

#include <vector>

#include "mgrit/residuals.hpp"
#include "mgrit/slab.hpp"

namespace chronoflux {

/// The residuals that a converged iterate may have. The residual must be within the tolerance, and so must
/// each variable on the scale of its own range. The first alone would let energy hide density, and a
/// background hide a signal. Neither asks for more than rounding allows.
class Allowance {
 public:
  /// Allows nothing but residuals of zero.
  explicit Allowance(int components) : variables_(components) {}
  /// `window` has each variable's range over the iterate, and `initial_norm` is in the case's units.
  Allowance(const Problem& problem, double tolerance, double initial_norm, const Slab& slab,
            const Differences& window);

  /// Allows each variable a mean absolute residual instead, in the kernels' units, or its rounding. The
  /// residual's local means must be `growth` times smaller still.
  Allowance(const Problem& problem, const std::vector<double>& mean_residuals, double growth,
            const Slab& slab, const Differences& window);

  /// The residuals of so many chunks together, over what they may be. NaN if a residual is.
  double excess(const Difference* residuals, double chunks = 1) const;

  struct Laggard {
    int variable;
    double share_of_range;  ///< Of its root mean square residual.
    double allowed_share;
  };

  /// The variable that is furthest from its own limit.
  Laggard laggard(const Difference* residuals, double chunks) const;

  /// The largest residual over its variable's size, which unlike the residual does not depend on the units.
  double share_of_size(const Difference* residuals, double chunks) const;

 private:
  /// All are norms over the cells of one time level.
  struct Variable {
    double size = 0;
    double range = 0;
    double own_limit = 0;
    double residual_limit = 0;  ///< If this variable alone had a residual.
    double negligible = 0;      ///< Below this it is left out of the residual.
    /// Residuals whose absolute values sum to less than this pass, whatever the other limits are.
    double magnitudes_limit = 0;
    double growth = 1;

    double own_excess(const Difference& residual, double chunks) const;
  };

  std::vector<Variable> variables_;
};

}  // namespace chronoflux
