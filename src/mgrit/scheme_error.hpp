#pragma once

#include <memory>

#include "mgrit/effort.hpp"
#include "mgrit/iteration.hpp"

namespace chronoflux {

/// Measures the error that the scheme itself makes in a short run, by taking that run on half the cells too.
/// The runs start from a few C-points that are spread over the window, whatever the rank count.
class SchemeErrorProbe {
 public:
  /// `stepper` has the settings `fine`, and `kept_every` is `KeptStates::every`.
  SchemeErrorProbe(const Model& model, const StepperSettings& fine, double fine_cfl, const Slab& slab,
                   std::int64_t kept_every, Stepper& stepper);

  static std::int64_t bytes(const Model& model, const StepperSettings& fine);

  /// The fine steps of one run; 0 if the window has no room for any, or the grid cannot be halved.
  std::int64_t steps() const { return all_runs_ > 0 ? steps_ : 0; }

  /// After `relax`. The differences between the two grids at the end of this rank's runs, divided by the
  /// number of all ranks' runs. Zeros on a grid that is too small to halve.
  Differences measure(Iteration& iteration, double start_time, StepCount& count);

 private:
  /// Leaves the rows on half the cells as the sum of `flat_` and `detail_`.
  void halve(Rows states);

  Space space_;
  const Problem& problem_;
  Slab slab_;
  Stepper& fine_;
  double step_size_;
  std::int64_t steps_;
  std::int64_t spacing_ = 1;  ///< In chunks.
  std::int64_t all_runs_ = 0;
  std::int64_t first_chunk_ = 0;  ///< Of the slab.
  std::int64_t runs_ = 0;
  double regrid_charge_;
  std::unique_ptr<Stepper> half_;
  DeviceArray<Smoothness> smoothness_;
  RowArray bed_;
  RowArray half_bed_;
  RowArray fine_ends_;
  RowArray half_ends_;
  RowArray flat_;
  RowArray detail_;
  DeviceArray<Difference> differences_;
};

}  // namespace chronoflux
