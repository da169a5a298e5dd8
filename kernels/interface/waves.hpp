#pragma once

#include <cstdint>
#include <vector>

#include "kernels/interface/block.hpp"
#include "kernels/interface/scheme.hpp"

namespace chronoflux {

/// A grid as characteristics see it. Lengths are in cells: face j is at x = j, for j = 0 ... cells.
struct Line {
  int components = 1;
  int cells = 0;
  Boundary left = Boundary::periodic;
  Boundary right = Boundary::periodic;
};

/// Asks, for each face and wave family, for eigenvectors midway along the characteristic that ends there.
struct BasisBatch {
  /// For each item, a row of faces for each entry of the left matrix, and then of its inverse.
  Block<float> bases;
  Rows start;
  Rows end;
  Rows shifts;  ///< For each family, from each face to where its characteristic started.
};

/// Asks that changes leave each cell half of what must stay positive, and no faster than `speed_limit`.
/// A change is spread around the cells where it does not, and failing that scaled down. Both conserve.
struct LimitBatch {
  Rows changes;
  Rows states;
  double speed_limit = 0;
  Rows flags;            ///< Scratch.
  Rows fluxes;           ///< Scratch.
  Block<double> rounds;  ///< Receives how often each row was checked.
};

/// All that the characteristic coarse operator needs from a law.
class Waves {
 public:
  virtual ~Waves() = default;
  /// Overwrites each state with its wave speeds times `ratio`, held within `limit`; 0 where it has none.
  virtual void replace_by_speeds(Rows states, double ratio, double limit) const = 0;
  virtual void find_bases(const BasisBatch& batch) const = 0;
  virtual void limit_changes(const LimitBatch& batch) const = 0;
  /// For each variable, -1 if a wall reverses it and otherwise 1.
  virtual std::vector<double> wall_signs() const = 0;
};

}  // namespace chronoflux
