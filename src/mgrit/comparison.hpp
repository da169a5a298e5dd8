#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "mgrit/defects.hpp"
#include "mgrit/fine_stepping.hpp"

namespace chronoflux {

/// Measures iterates against sequential stepping at every node of a slab. It stores C-points alone, and steps
/// both solutions across the chunks side by side.
class Comparison {
 public:
  Comparison(const Problem& problem, const Slab& slab, FineStepping& stepping);

  /// The rows that it touches. Chunks of two steps have one F-point, and so no use for the second arrays.
  static double rows(const Slab& slab) {
    return (slab.chunk_steps > 2 ? 5.0 : 3.0) * static_cast<double>(slab.chunks + 1);
  }

  /// Steps through the window from `start`, after which the stepping's state is the reference at the slab's
  /// end.
  void set_reference(const std::vector<double>& start, Neighbours& neighbours);

  struct Sums {
    double error = 0;
    double reference = 0;
  };

  /// Steps of the window at which to record the error's root mean square in equal bins of cells.
  struct Samples {
    std::vector<std::int64_t> steps;
    int bins = 0;
    std::vector<double> values;  ///< Shaped (step, bin); 0 for the steps of other ranks.
  };

  /// Sums of squares over this rank's nodes, in the case's units. The window's last node is the next one's
  /// first, so it counts only `with_end`.
  Sums measure(Rows points, bool with_end, Samples& samples);

 private:
  void sample(Rows iterate, Rows reference, double* bins, int bin_count) const;

  const Problem& problem_;
  Slab slab_;
  FineStepping& stepping_;
  RowArray reference_;
  std::array<RowArray, 2> stepped_iterate_;
  std::array<RowArray, 2> stepped_reference_;
  Defects distances_;
  double reference_squares_ = -1;
};

}  // namespace chronoflux
