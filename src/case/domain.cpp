#include <fmt/format.h>

#include "case/case.hpp"

namespace chronoflux {

std::vector<double> DomainSettings::centres() const {
  std::vector<double> all(cells);
  for (int cell = 0; cell < cells; ++cell) all[cell] = centre(cell);
  return all;
}

DomainSettings DomainSettings::along(int axis) const {
  if (axis == 0)
    return {left, right, cells, left_boundary, right_boundary, left_drive, right_drive, geometry};
  return {bottom, top, cells_along_y, bottom_boundary, top_boundary, bottom_drive, top_drive};
}

std::vector<std::string> DomainSettings::axes() const {
  std::vector<std::string> names{"x", "y"};
  names.resize(dimensions());
  return names;
}

std::string DomainSettings::point_text(double x, double y) const {
  return is_plane() ? fmt::format("x = {:.6g}, y = {:.6g}", x, y) : fmt::format("x = {:.6g}", x);
}

std::string DomainSettings::centre_text(int cell) const {
  return point_text(centre(cell % cells), is_plane() ? along(1).centre(cell / cells) : 0);
}

std::string DomainSettings::cells_text() const {
  return is_plane() ? fmt::format("{} x {}", cells, cells_along_y) : std::to_string(cells);
}

}  // namespace chronoflux
