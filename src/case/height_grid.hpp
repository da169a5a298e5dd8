#pragma once

#include <string>
#include <vector>

namespace chronoflux {

/// Heights at the crossings of lines along x and y, as a file gives them.
struct HeightGrid {
  std::vector<double> positions[2];  ///< Along each axis; they rise.
  std::vector<double> heights;       ///< With x varying fastest; NaN where the file has none.
  bool has_areas = false;            ///< Each height stands for the rectangle around its point.
};

/// Reads an ESRI ASCII grid, which is known by its header, or else a CSV file of points x, y, z in any order.
/// Throws InputError.
HeightGrid parse_height_grid(std::string bytes, const std::string& source);

}  // namespace chronoflux
