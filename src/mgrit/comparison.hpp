#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "mgrit/fine_stepping.hpp"
#include "mgrit/residuals.hpp"

namespace chronoflux {

/// Measures iterates against sequential stepping at every node of a slab. It stores C-points alone, and steps
/// both solutions across the chunks side by side.
class Comparison {
 public:
  /// The error is also recorded in `bins` equal bins of cells, at up to `most_samples` steps.
  Comparison(const Model& model, const Slab& slab, FineStepping& stepping, int bins,
             std::int64_t most_samples);

  static double bytes(const Model& model, const Slab& slab);

  /// Steps through the window from `start`, after which the stepping's state is the reference at the slab's
  /// end.
  void set_reference(Rows start, Neighbours& neighbours);

  struct Sums {
    double error = 0;
    double reference = 0;
  };

  /// Steps of the window at which to record the error's root mean square in each bin.
  struct Samples {
    std::vector<std::int64_t> steps;
    std::vector<double> values;  ///< Shaped (step, bin); 0 for the steps of other ranks.
  };

  /// Sums of squares over this rank's nodes, in the case's units. The window's last node is the next one's
  /// first, so it counts only `with_end`. It waits only once all steps are queued.
  Sums measure(Rows points, bool with_end, Samples& samples);

 private:
  double squares_of(const DeviceArray<Difference>& nodes, std::int64_t count) const;
  void read_samples(const std::vector<std::size_t>& taken, Samples& samples) const;

  const Model& model_;
  Slab slab_;
  FineStepping& stepping_;
  RowArray reference_;
  std::array<RowArray, 2> stepped_iterate_;
  std::array<RowArray, 2> stepped_reference_;
  DeviceArray<Difference> errors_;  ///< These two have an item for each node.
  DeviceArray<Difference> sizes_;
  RowArray binned_squares_;
  double reference_squares_ = -1;
};

}  // namespace chronoflux
