#pragma once

#include <vector>

namespace chronoflux {

/// A small matrix on the host, row by row.
struct DenseMatrix {
  DenseMatrix(int row_count, int column_count)
      : rows(row_count), columns(column_count), values(static_cast<std::size_t>(rows) * columns) {}

  double& operator()(int row, int column) { return values[static_cast<std::size_t>(row) * columns + column]; }

  int rows;
  int columns;
  std::vector<double> values;
};

/// Replaces `right_sides` by A⁻¹ times them. There is no pivoting, so no leading block of A may be singular.
void solve_dense(DenseMatrix a, DenseMatrix& right_sides);

}  // namespace chronoflux
