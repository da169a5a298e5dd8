#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "kernels/interface/drive.hpp"

namespace chronoflux {

struct FittedSeries {
  TimeSeries series;
  /// All the functions' values wherever one of them is least or greatest.
  std::vector<std::vector<double>> extremes;
};

inline constexpr int most_series_pieces = 1 << 20;

/// Fits a polynomial to the functions between each two knots, and halves a piece until it is within 1e-9 of
/// their ranges. So a jump or a kink ends up between two pieces. Empty if that takes too many.
std::optional<FittedSeries> fit_series(const std::function<void(double time, double* values)>& functions,
                                       int count, const std::vector<double>& knots);

}  // namespace chronoflux
