#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "characteristic/design.hpp"
#include "kernels/interface/device_array.hpp"
#include "mgrit/effort.hpp"
#include "mgrit/forecast.hpp"
#include "mgrit/slab.hpp"

namespace chronoflux {

/// Halvings from the fine grid to the base grid.
int base_level(const Design& design);

/// The initial guess. It steps through all of time on a small grid, and then takes each C-point from there to
/// the fine grid, with a few steps on every grid on the way to sharpen its shocks again.
class Cascade {
 public:
  /// Two rows for each chunk that the cascade may overwrite.
  struct Scratch {
    Rows flat;
    Rows detail;
  };

  /// `fine` is the design's stepper.
  Cascade(const Model& model, const Design& design, const Slab& slab, Stepper& fine);

  static std::int64_t bytes(const Model& model, const Design& design, const Slab& slab);
  static Parts expected_parts(const Design& design, const Slab& slab);

  /// May change the C-points on a level between the base and the fine grid. It gets the window's start there.
  using Improvement = std::function<void(int level, Rows start)>;

  /// Fills the rows of `points` after the first.
  void guess(Rows points, Rows window_start, double start_time, Scratch scratch, StepCount& count,
             const Improvement& improve);

  Stepper& stepper(int level) const { return level > 0 ? *grids_[level].stepper : fine_; }

 private:
  struct Grid {
    int cells = 0;
    double step_size = 0;
    std::unique_ptr<Stepper> stepper;  ///< Null on the fine grid.
    RowArray start;
    RowArray bed;
    DeviceArray<int> sources;   ///< For each C-point its row on the next grid, or -1 for the window's start.
    DeviceArray<Clock> clocks;  ///< From the window's start.
    int most_steps = 0;
    double all_steps = 0;
  };

  Extents rows_on(const Grid& grid, std::int64_t count) const {
    return {count, line_.components, grid.cells};
  }
  void step_base_grid(Rows points, double start_time, StepCount& count);

  Space space_;
  Line line_;
  DeviceArray<Smoothness> smoothness_;
  Stepper& fine_;
  double regrid_charge_;
  std::int64_t points_;
  std::int64_t chunk_steps_;
  Range kept_;               ///< The steps of the base grid that `base_run_` holds.
  std::vector<Grid> grids_;  ///< From the fine one down; the last is the base.
  RowArray base_run_;
};

}  // namespace chronoflux
