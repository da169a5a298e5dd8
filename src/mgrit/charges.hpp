#pragma once

#include "kernels/interface/problem.hpp"

namespace chronoflux {

/// What the parts of MGRIT that are not steps are charged, in steps of the fine scheme on the same grid. A
/// cheap scheme makes them all dearer.
struct Charges {
  double item = 0;  ///< Fetching an item of a batch, and storing it.
  double pass = 0;  ///< Copying a time level, or adding one to another.
  double norm = 0;
  double regrid = 0;
  double new_level = 0;  ///< The first touch of so much memory.
  /// A matched coarse step, for each fine step that it spans.
  double matched0 = 0;
  double matched1 = 0;

  // The characteristic operator's.
  double sample = 0;  ///< Finding the speeds of a kept state, and tracing through them.
  double link = 0;    ///< Tracing through a finished map.
  double map = 0;     ///< Its eigenvectors, weights and filter.
  double sums = 0;
  double filter = 0;     ///< A coarse step without its taps.
  double tap_block = 0;  ///< Each eight of those.
  double short_waves = 0;
  double limiting = 0;  ///< One round of it.
  /// For each mode of one row of a weight table, and for each of its taps besides; on a grid of one cell.
  double table_mode = 0;
  double table_tap = 0;
};

/// The cost of one cell's step, in units that only compare with each other.
double step_cost(const Problem& problem, const Scheme& scheme);

Charges charges_for(const Problem& problem, const Scheme& scheme, bool with_local_means = false);

}  // namespace chronoflux
