#include "case/height_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/columns.hpp"
#include "case/text_file.hpp"
#include "kernels/interface/block.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

/// The points strictly inside a domain's axis.
Range points_inside(const std::vector<double>& positions, const DomainSettings& axis) {
  return {std::upper_bound(positions.begin(), positions.end(), axis.left) - positions.begin(),
          std::lower_bound(positions.begin(), positions.end(), axis.right) - positions.begin()};
}

bool are_centres(const std::vector<double>& positions, const DomainSettings& axis) {
  constexpr double rounding = 0.01;
  const Range inside = points_inside(positions, axis);
  if (inside.size() != axis.cells) return false;
  for (int cell = 0; cell < axis.cells; ++cell) {
    if (std::abs(positions[inside.first + cell] - axis.centre(cell)) > rounding * axis.cell_width())
      return false;
  }
  return true;
}

}  // namespace

HeightMap::HeightMap(HeightGrid grid, std::string source, const DomainSettings& domain)
    : grid_(std::move(grid)), source_(std::move(source)), axes_{domain.along(0), domain.along(1)} {
  for (int axis = 0; axis < 2; ++axis)
    has_cell_values_ = has_cell_values_ && are_centres(grid_.positions[axis], axes_[axis]);
  for (int axis = 0; axis < 2 && !has_cell_values_; ++axis) require_cover(axis);
  crop();
  const auto gap = std::find_if(grid_.heights.begin(), grid_.heights.end(),
                                [](double value) { return std::isnan(value); });
  if (gap != grid_.heights.end()) {
    const auto index = static_cast<std::size_t>(gap - grid_.heights.begin());
    const std::size_t columns = grid_.positions[0].size();
    throw InputError(
        fmt::format("{}: has NODATA at x = {}, y = {}, where the domain needs a height; fill the gap, or "
                    "shrink the domain",
                    source_, grid_.positions[0][index % columns], grid_.positions[1][index / columns]));
  }
  for (int axis = 0; axis < 2 && !has_cell_values_; ++axis) {
    for (int cell = 0; cell < axes_[axis].cells; ++cell) shares_[axis].push_back(shares_in_mean(axis, cell));
  }
}

HeightMap HeightMap::read(const std::filesystem::path& file, const std::string& key,
                          const DomainSettings& domain) {
  const std::string source = file_label(file);
  return {parse_height_grid(read_data_file(file, key, std::size_t{1} << 30U, "1 GiB"), source), source,
          domain};
}

void HeightMap::require_cover(int axis) const {
  const std::vector<double>& positions = grid_.positions[axis];
  const DomainSettings& line = axes_[axis];
  const char* const name = axis == 0 ? "x" : "y";
  if (positions.size() < 2 || !std::isnormal(positions.back() - positions.front()))
    throw InputError(fmt::format("{}: needs heights at two or more values of {} that span a usable length",
                                 source_, name));
  const double margin = grid_.has_areas ? (positions[1] - positions[0]) / 2 : 0;
  // Points at the cells' centres will do, rounded too.
  const double slack = std::max(0.75 * line.cell_width(), 1.01 * margin);
  if (positions.front() <= line.left + slack && positions.back() >= line.right - slack) return;
  throw InputError(fmt::format("{0}: {1} goes from {2} to {3}, but must cover domain.{1}, from {4} to {5}",
                               source_, name, positions.front() - margin, positions.back() + margin,
                               line.left, line.right));
}

/// Keeps the points inside the domain, and the next ones outside unless those have gaps.
void HeightMap::crop() {
  std::array<Range, 2> kept{points_inside(grid_.positions[0], axes_[0]),
                            points_inside(grid_.positions[1], axes_[1])};
  for (int axis = 0; axis < 2 && !has_cell_values_; ++axis) {
    const auto count = static_cast<std::int64_t>(grid_.positions[axis].size());
    const auto is_whole = [&](std::int64_t index) {
      for (std::int64_t other = kept[1 - axis].first; other < kept[1 - axis].end; ++other) {
        if (std::isnan(axis == 0 ? height(index, other) : height(other, index))) return false;
      }
      return true;
    };
    Range& range = kept[axis];
    if (range.first > 0 && (range.size() < 2 || is_whole(range.first - 1))) --range.first;
    if (range.end < count && (range.size() < 2 || is_whole(range.end))) ++range.end;
    if (range.size() < 2) range = range.first == 0 ? Range{0, 2} : Range{count - 2, count};
  }
  std::vector<double> heights;
  for (std::int64_t j = kept[1].first; j < kept[1].end; ++j) {
    for (std::int64_t i = kept[0].first; i < kept[0].end; ++i) heights.push_back(height(i, j));
  }
  grid_.heights = std::move(heights);
  for (int axis = 0; axis < 2; ++axis) {
    std::vector<double>& positions = grid_.positions[axis];
    positions = std::vector<double>(positions.begin() + kept[axis].first, positions.begin() + kept[axis].end);
  }
}

std::size_t HeightMap::interval_at(int axis, double position) const {
  const std::vector<double>& all = grid_.positions[axis];
  return std::upper_bound(all.begin() + 1, all.end() - 1, position) - all.begin() - 1;
}

double HeightMap::at(double x, double y) const {
  const std::size_t i = interval_at(0, x);
  const std::size_t j = interval_at(1, y);
  const auto between = [&](int axis, std::size_t index, double position, double first, double second) {
    const std::vector<double>& all = grid_.positions[axis];
    return first + (second - first) * ((position - all[index]) / (all[index + 1] - all[index]));
  };
  return between(1, j, y, between(0, i, x, height(i, j), height(i + 1, j)),
                 between(0, i, x, height(i, j + 1), height(i + 1, j + 1)));
}

HeightMap::Shares HeightMap::shares_in_mean(int axis, int cell) const {
  const std::vector<double>& all = grid_.positions[axis];
  const double low = axes_[axis].left + cell * axes_[axis].cell_width();
  const double high = low + axes_[axis].cell_width();
  Shares shares{interval_at(axis, low), {0}};
  const std::size_t last = interval_at(axis, high);
  for (std::size_t index = shares.first; index <= last; ++index) {
    const double start = index == shares.first ? low : all[index];
    const double end = index == last ? high : all[index + 1];
    const double part = (end - start) / (high - low);
    const double along = (start + (end - start) / 2 - all[index]) / (all[index + 1] - all[index]);
    shares.values.back() += part * (1 - along);
    shares.values.push_back(part * along);
  }
  return shares;
}

double HeightMap::mean(int column, int line) const {
  const Shares& x = shares_[0][column];
  const Shares& y = shares_[1][line];
  // Sums differences, so that level ground gives exactly its height.
  const double base = height(x.first, y.first);
  double sum = 0;
  for (std::size_t j = 0; j < y.values.size(); ++j) {
    for (std::size_t i = 0; i < x.values.size(); ++i)
      sum += x.values[i] * y.values[j] * (height(x.first + i, y.first + j) - base);
  }
  return base + sum;
}

}  // namespace chronoflux
