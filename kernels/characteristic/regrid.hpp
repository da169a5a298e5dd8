#pragma once

#include "kernels/interface/block.hpp"
#include "kernels/interface/space.hpp"
#include "kernels/interface/survey.hpp"

namespace chronoflux {

/// A conservative transfer of rows to another grid, at high order. Free of Kokkos.
struct Regrid {
  /// Receives the averages of the cells as they are, and so as physical as they are.
  Rows flat;
  /// Receives what a WENO parabola in each cell adds to those.
  Rows detail;
  Rows from;
  bool periodic = true;
  Block<Smoothness> smoothness;  ///< One for each variable.
  /// Optional: the row of `from` that each result comes from. Where that is negative, the result is `given`,
  /// which is on the new grid already.
  Block<int> sources;
  Rows given;
  /// Optional: the bed on each grid. The parabolas then follow the surface, and a lake stays at rest.
  Rows from_bed;
  Rows to_bed;
};

void regrid_rows(const Space& space, const Regrid& regrid);

}  // namespace chronoflux
