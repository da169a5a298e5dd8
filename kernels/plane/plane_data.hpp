#pragma once

#include <array>
#include <vector>

#include "kernels/interface/device_array.hpp"
#include "kernels/interface/problem.hpp"
#include "kernels/stepping/driven_end.hpp"

namespace chronoflux {

/// A plane's profiles and sides on one of its grids, for this rank's band.
struct PlaneData {
  /// Collective among the problem's peers.
  PlaneData(const Space& space, const Problem& problem, int grid_cells, bool turns);

  /// The band's cells as a problem of one dimension, for the terms to take their profiles from. Its cells
  /// are as wide as the plane's are high, and its source faces y.
  Problem as_one_line;

  struct LineEnd {
    std::vector<double> held;
    DeviceDrive drive;
  };
  /// In the order of `Side`, for each line of the band that runs toward that side.
  std::array<std::vector<LineEnd>, 4> ends;
  DeviceArray<double> drive_pieces;
};

}  // namespace chronoflux
