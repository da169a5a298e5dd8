#pragma once

#include <cstdint>
#include <vector>

#include "kernels/interface/device_array.hpp"
#include "kernels/interface/model.hpp"
#include "kernels/interface/row_operations.hpp"
#include "parallel/communicator.hpp"

namespace chronoflux {

/// For each variable, its squared differences and its range over some time levels, in the kernels' units.
using Differences = std::vector<Difference>;

/// `levels` holds `components` entries for each time level, and may be empty.
Differences total_of(const std::vector<Difference>& levels, int components);

/// Collective. It leaves out `Difference::sum`.
Differences total_over_ranks(Differences own, const Communicator& ranks);

/// The sum of all variables' squares in the case's units, in which residuals and errors are reported.
double squares_in_case_units(const Differences& differences, const Units& units);

/// The residual of each chunk: the state that relaxation steps to, less the next C-point.
class Residuals {
 public:
  Residuals(const Model& model, std::int64_t chunks, bool with_local_means = false);
  static std::int64_t bytes(const Model& model, std::int64_t chunks);

  /// Measures row n of `stepped` against row n of `points`, for the chunks from `first` on. Waits.
  void measure(Rows stepped, Rows points, std::int64_t first = 0);

  /// One entry for each variable.
  const Difference* of_chunk(std::int64_t chunk) const { return &host_[chunk * device_.extents.variables]; }
  Differences total() const { return total_of(host_, device_.extents.variables); }

 private:
  Space space_;
  const Peers& peers_;
  bool with_local_means_;
  DeviceArray<Difference> device_;
  std::vector<Difference> host_;
};

}  // namespace chronoflux
