#pragma once

#include <array>
#include <filesystem>

#include "case/case.hpp"
#include "case/height_grid.hpp"

namespace chronoflux {

/// A plane's bed from a file. It is bilinear between the file's points, and its outermost slopes go on past
/// them.
class HeightMap {
 public:
  /// Throws InputError unless the grid has heights all over the domain.
  HeightMap(HeightGrid grid, std::string source, const DomainSettings& domain);
  static HeightMap read(const std::filesystem::path& file, const std::string& key,
                        const DomainSettings& domain);

  const std::string& source() const { return source_; }
  /// Whether the points are the cells' centres. Their heights are then the cells' own.
  bool has_cell_values() const { return has_cell_values_; }
  const std::vector<double>& heights() const { return grid_.heights; }

  double at(double x, double y) const;
  double mean(int column, int line) const;

 private:
  /// The shares that some consecutive points along an axis have in a value.
  struct Shares {
    std::size_t first = 0;
    std::vector<double> values;
  };

  void require_cover(int axis) const;
  void crop();
  std::size_t interval_at(int axis, double position) const;
  Shares shares_in_mean(int axis, int cell) const;
  double height(std::size_t i, std::size_t j) const {
    return grid_.heights[j * grid_.positions[0].size() + i];
  }

  HeightGrid grid_;
  std::string source_;
  std::array<DomainSettings, 2> axes_;
  bool has_cell_values_ = true;
  std::array<std::vector<Shares>, 2> shares_;
};

}  // namespace chronoflux
