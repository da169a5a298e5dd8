#pragma once

#include <cstdint>
#include <vector>

#include "kernels/interface/rows.hpp"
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
  std::int64_t count = 0;
  Rows start;
  Rows end;
  Rows shifts;  ///< From each face to where its characteristic started, `pitch` values for each family.
  /// For each row, `pitch` values of each entry of the left matrix, and then of its inverse.
  float* bases = nullptr;
  std::int64_t pitch = 0;
};

/// Asks that changes leave each cell half of what must stay positive, and no faster than `speed_limit`.
/// A change is spread around the cells where it does not, and failing that scaled down. Both conserve.
struct Restraint {
  std::int64_t count = 0;
  Rows states;
  Rows changes;
  double speed_limit = 0;
  Rows flags;                ///< Scratch.
  Rows fluxes;               ///< Scratch.
  double* rounds = nullptr;  ///< Receives how often each row was checked.
};

/// All that the characteristic coarse operator needs from a law.
class Waves {
 public:
  virtual ~Waves() = default;
  /// Overwrites each state with its wave speeds times `ratio`, held within `limit`; 0 where it has none.
  virtual void replace_by_speeds(Rows states, std::int64_t count, double ratio, double limit) const = 0;
  virtual void find_bases(const BasisBatch& batch) const = 0;
  virtual void restrain(const Restraint& batch) const = 0;
  /// For each variable, -1 if a wall reverses it and otherwise 1.
  virtual std::vector<double> wall_signs() const = 0;
};

}  // namespace chronoflux
