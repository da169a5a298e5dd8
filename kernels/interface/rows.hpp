#pragma once

#include <cstdint>

namespace chronoflux {

/// Evenly spaced rows in the kernels' memory, which host code must not dereference. A row is one time level:
/// all cells of the first variable, then all of the second, and so on.
struct Rows {
  double* data = nullptr;
  std::int64_t stride = 0;

  Rows from(std::int64_t row) const { return {data != nullptr ? data + row * stride : nullptr, stride}; }
  Rows every(std::int64_t rows) const { return {data, stride * rows}; }
  /// The first row, as often as is asked for.
  Rows repeated() const { return {data, 0}; }
};

struct Extent {
  std::int64_t rows = 0;
  std::int64_t width = 0;
};

void copy_rows(Rows to, Rows from, Extent extent);

/// y = a x + b y
void combine_rows(Rows y, double a, Rows x, double b, Extent extent);

/// How one variable of a row differs from another row's, and what values it has.
struct Difference {
  double squares;
  double lowest;
  double highest;
};

/// Fills `components` entries of `differences`, in the kernels' memory, for each row. Without `b` it is zero.
void compare_rows(Difference* differences, Rows a, Rows b, Extent extent, int components);

/// Reductions over contiguous values in the kernels' memory. They wait for the result.
double sum_of_magnitudes(const double* values, std::int64_t count);
double sum_of_squares(const double* values, std::int64_t count);
/// Skips NaN.
double largest_magnitude(const double* values, std::int64_t count);

/// Conservative, piecewise linear transfer between two grids on the same interval.
struct Remap {
  int components = 1;
  int from_cells = 0;
  int to_cells = 0;
  bool periodic = true;
};

void remap_rows(Rows to, Rows from, std::int64_t rows, const Remap& remap);

}  // namespace chronoflux
