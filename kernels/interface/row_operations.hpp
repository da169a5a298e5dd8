#pragma once

#include <vector>

#include "kernels/interface/problem.hpp"
#include "kernels/interface/space.hpp"

namespace chronoflux {

// Each of these fills every item of its first block, and is queued without waiting.

/// The rows may differ in their number type.
void copy_rows(const Space& space, Rows to, Rows from, double factor = 1);

/// y = a x + b y
void combine_rows(const Space& space, Rows y, double a, Rows x, double b);

void set_to_zero(const Space& space, Block<double> values);

/// How one variable of a row differs from another row's, and what values it has.
struct Difference {
  double squares;
  double sum;
  double magnitudes;  ///< The sum of the absolute differences.
  /// The same for their local means, which leave out what only moves an amount by a few cells. Unless it is
  /// asked for, it is its bound, `magnitudes`.
  double mean_magnitudes;
  double lowest;
  double highest;

  double largest_magnitude() const { return highest > -lowest ? highest : -lowest; }
};

/// `differences` has one entry for each variable of each item. Without `b`, the difference is `a` itself.
void compare_rows(const Space& space, Block<Difference> differences, Rows a, Rows b,
                  bool with_local_means = false);
/// The same for one row. Waits for the result.
std::vector<Difference> compare_row(const Space& space, Rows a, Rows b = {});

/// Turns the differences of this rank's band into those of whole time levels. Collective among the peers.
void join_bands(const Peers& peers, Difference* differences, std::int64_t count);

/// The shape that a cell's values take in a transfer to another grid on the same interval. All conserve.
enum class CellShape { constant, linear, linear_periodic };

void remap_rows(const Space& space, Rows to, Rows from, CellShape shape);
/// The same between any two of a problem's grids, with slopes or without. Collective among its peers.
void remap_levels(const Space& space, const Problem& problem, Rows to, Rows from, bool with_slopes);
/// The means of (a - b)² over the cells of a grid with fewer.
void average_squared_differences(const Space& space, Rows to, Rows a, Rows b);

}  // namespace chronoflux
