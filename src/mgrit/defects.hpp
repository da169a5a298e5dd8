#pragma once

#include <cstdint>
#include <vector>

#include "kernels/interface/device_array.hpp"
#include "kernels/interface/model.hpp"

namespace chronoflux {

/// For each variable, its squared differences and its range over some time levels, in the kernels' units.
using Differences = std::vector<Difference>;

/// Of no time level at all.
Differences no_differences(int components);

/// The sum of all variables' squares in the case's units, in which residuals and errors are reported.
double squares_in_case_units(const Differences& differences, const Units& units);

/// The defect of each chunk: the state that relaxation steps to, less the next C-point.
class Defects {
 public:
  Defects(const Problem& problem, std::int64_t chunks);
  static std::int64_t bytes(const Problem& problem, std::int64_t chunks);

  /// Measures row n of `stepped` against row n of `points`, for the chunks from `first` up to `end`. Waits.
  void measure(Rows stepped, Rows points, std::int64_t first, std::int64_t end);

  std::int64_t chunks() const { return static_cast<std::int64_t>(host_.size()) / components_; }
  /// One entry for each variable.
  const Difference* of_chunk(std::int64_t chunk) const { return &host_[chunk * components_]; }
  Differences total(std::int64_t first, std::int64_t end) const;
  Differences total() const { return total(0, chunks()); }

 private:
  int components_;
  std::int64_t width_;
  DeviceArray<Difference> device_;
  std::vector<Difference> host_;
};

}  // namespace chronoflux
