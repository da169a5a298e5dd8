#pragma once

#include <memory>

#include "characteristic/design.hpp"
#include "kernels/interface/device_array.hpp"
#include "mgrit/effort.hpp"
#include "mgrit/slab.hpp"
#include "parallel/neighbours.hpp"

namespace chronoflux {

/// Owns a batch of maps that each stand for the same number of steps.
class MapArray {
 public:
  MapArray() = default;
  MapArray(const Space& space, const Line& line, const TableShape& shape, const std::vector<double>& table,
           std::int64_t count);
  /// With the design's weights.
  MapArray(const Model& model, const Design& design, std::int64_t steps, std::int64_t count);
  static std::int64_t bytes(const Model& model, const Design& design, std::int64_t steps, std::int64_t count);

  Maps maps() const;

 private:
  TableShape shape_;
  RowArray table_;
  RowArray shifts_;
  DeviceArray<int> places_;
  DeviceArray<float> factors_;
  DeviceArray<float> bases_;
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

  /// Finds the change of `relaxed.early` for the chunks from `first` on. With `from_left`, that is chunk 0,
  /// and the left neighbour sends the error that enters it; otherwise none does.
  void solve(Rows changes, const Relaxed& relaxed, std::int64_t first, bool from_left);

 private:
  /// The groups from `first` that hand an error on to a later one.
  Range linked_groups(std::int64_t first) const;
  void build_maps(const Relaxed& relaxed, Range chunks, bool from_left);
  void complete(const MapArray& array, Rows start, Rows end, Range range, Block<double> peaks) const;
  void limit(Rows changes, const Relaxed& relaxed, Range chunks);
  void sweep_three_levels(Sweep sweep, bool from_left);
  void sweep_across_ranks(Sweep sweep, bool from_left);

  Design design_;
  Space space_;
  Line line_;
  double ratio_;
  std::int64_t chunks_;
  std::int64_t groups_;
  Neighbours& neighbours_;
  Effort& effort_;
  std::unique_ptr<Waves> waves_;
  MapArray chunk_maps_;
  MapArray early_maps_;
  MapArray group_maps_;
  Transport transport_;
  RowArray sources_;
  RowArray errors_;
  RowArray group_sources_;
  RowArray group_errors_;
  RowArray message_;
};

}  // namespace chronoflux
