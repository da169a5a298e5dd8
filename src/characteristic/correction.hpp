#pragma once

#include <memory>

#include "characteristic/design.hpp"
#include "kernels/characteristic/short_waves.hpp"
#include "kernels/interface/device_array.hpp"
#include "mgrit/effort.hpp"
#include "mgrit/slab.hpp"
#include "parallel/neighbours.hpp"

namespace chronoflux {

/// Owns a batch of maps that each stand for the same number of steps.
class MapArray {
 public:
  MapArray() = default;
  MapArray(const Space& space, const Line& line, const TableShape& shape, RowArray table, std::int64_t count);
  /// With the design's weights.
  MapArray(const Model& model, const Design& design, std::int64_t steps, std::int64_t count);
  static std::int64_t bytes(const Model& model, const Design& design, std::int64_t steps, std::int64_t count);

  Maps maps() const;
  const Drag& drag() const { return drag_; }

 private:
  TableShape shape_;
  RowArray table_;
  RowArray shifts_;
  DeviceArray<int> places_;
  DeviceArray<float> factors_;
  DeviceArray<float> bases_;
  DeviceArray<float> drags_;
  RowArray drag_profiles_;
  Drag drag_;
};

/// What relaxation leaves of a slab, a row for each chunk.
struct Relaxed {
  Rows points;  ///< One more than there are chunks.
  Rows early;   ///< The state that will be corrected.
  Rows ends;
  Rows samples;  ///< `Design::samples` rows for each chunk. They are used up.
  Block<double> peak_speeds;
  Block<double> limiter_rounds;  ///< Receives how many each chunk took, for the count of the work.
};

/// Solves the linear equation of the error on the coarse levels.
class Correction {
 public:
  Correction(const Model& model, const Design& design, const Slab& slab, Neighbours& neighbours,
             Effort& effort);
  static std::int64_t bytes(const Model& model, const Design& design, const Slab& slab);

  /// Finds the change of `relaxed.early` for the slab's chunks from the window's chunk `first` on, which no
  /// error enters.
  void solve(Rows changes, const Relaxed& relaxed, std::int64_t first, const ShockFilter& filter);

 private:
  void charge(double steps, double depth) { effort_.steps.parallel(design_.grid_share * steps, depth); }
  const MapArray& early_maps() const { return design_.settling_steps > 0 ? early_maps_ : chunk_maps_; }
  /// The groups from the slab's chunk `first` that hand an error on to a later one.
  Range linked_groups(std::int64_t first) const;
  void build_maps(const Relaxed& relaxed, Range chunks, const ShockFilter& filter);
  void join_groups(const Relaxed& relaxed, std::int64_t first, const ShockFilter& filter);
  void complete(const MapArray& array, Rows start, Rows end, Range range, Block<double> peaks,
                const ShockFilter& filter) const;
  void limit(Rows changes, const Relaxed& relaxed, Range chunks);
  void sweep_three_levels(Sweep sweep, bool from_left);
  void sweep_across_ranks(Sweep sweep, bool from_left);

  /// The window's chunks of the group that this rank has a part of.
  Range own_group() const;
  void join_shared_group(const Relaxed& relaxed, const ShockFilter& filter);
  void sweep_shared_group(Sweep sweep, std::int64_t first);

  Design design_;
  Space space_;
  Line line_;
  double ratio_;
  Slab slab_;
  std::int64_t groups_;
  Neighbours& neighbours_;
  Effort& effort_;
  std::unique_ptr<Waves> waves_;
  MapArray chunk_maps_;
  MapArray early_maps_;
  MapArray group_maps_;
  Transport transport_;
  std::unique_ptr<ShortWaveLimit> short_waves_;  ///< Null unless the design has it.
  RowArray sources_;
  RowArray errors_;
  RowArray group_sources_;
  RowArray group_errors_;
  RowArray message_;
};

}  // namespace chronoflux
