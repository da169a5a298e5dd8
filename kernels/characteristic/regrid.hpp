#pragma once

#include <cstdint>

#include "kernels/interface/survey.hpp"
#include "kernels/interface/waves.hpp"

namespace chronoflux {

/// A conservative transfer of rows to a grid with any other number of cells. Free of Kokkos.
struct Regrid {
  Line from_line;
  int to_cells = 0;
  std::int64_t count = 0;
  Rows from;
  /// In the kernels' memory, and optional: the row of `from` that each result comes from. Where that is
  /// negative, the result is `given`, which is on the new grid already.
  const int* sources = nullptr;
  const double* given = nullptr;
  /// Averages of the cells as they are, and so as physical as they are.
  Rows flat;
  /// Optional: what a WENO parabola in each cell adds to those.
  Rows detail;
  const Smoothness* smoothness = nullptr;  ///< With `detail`: one for each variable, in the kernels' memory.
  /// Optional: the bed on each grid. The parabolas then follow the surface, and a lake stays at rest.
  const double* from_bed = nullptr;
  const double* to_bed = nullptr;
};

void regrid_rows(const Regrid& regrid);

}  // namespace chronoflux
