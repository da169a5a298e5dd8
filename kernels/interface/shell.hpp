#pragma once

#include "kernels/interface/scheme.hpp"

namespace chronoflux {

/// The areas of a cell's faces, and its volume over its width, without the factor 2π or 4π.
struct Shell {
  double left_area;
  double right_area;
  double mean_area;
};

/// Of the cell between two radii.
inline Shell shell_between(Geometry geometry, double inner, double outer) {
  if (geometry == Geometry::planar) return {1, 1, 1};
  if (geometry == Geometry::cylindrical) return {inner, outer, (inner + outer) / 2};
  return {inner * inner, outer * outer, (inner * inner + inner * outer + outer * outer) / 3};
}

}  // namespace chronoflux
