#pragma once

// What a second dimension adds to a problem. A time level holds its cells line after line, with x varying
// fastest. Ranks that share a level each own a band of whole lines.

#include <array>
#include <memory>
#include <vector>

#include "kernels/interface/block.hpp"
#include "kernels/interface/drive.hpp"
#include "kernels/interface/peers.hpp"
#include "kernels/interface/scheme.hpp"

namespace chronoflux {

/// The stencils at an end read this far inward, so no band is thinner, and no block that a team steps.
inline constexpr int thinnest_band = 5;

/// A grid and one rank's band of it. A grid of one dimension is a single line.
struct BandedGrid {
  int nx = 0;
  int ny = 1;
  int first_line = 0;
  int lines = 1;

  constexpr int cells_along(int axis) const { return axis == 0 ? nx : ny; }
  constexpr int all_cells() const { return nx * ny; }
  constexpr int own_cells() const { return nx * lines; }
  /// Among all cells.
  constexpr Range own_range() const {
    return {std::int64_t{nx} * first_line, std::int64_t{nx} * (first_line + lines)};
  }
};

inline BandedGrid band_of(int nx, int ny, int rank, int ranks) {
  const auto start = [=](std::int64_t band) { return static_cast<int>(band * ny / ranks); };
  return {nx, ny, start(rank), start(rank + 1) - start(rank)};
}

/// One side of the rectangle, whole on every rank. Its states are turned to face it.
struct PlaneSide {
  Boundary kind = Boundary::periodic;
  bool continues_channel = false;
  bool faces_far_field = false;
  std::vector<double> states;  ///< Of the cells along it at first, one whole variable after another.
  std::vector<double> bed;
  std::vector<Drive> drives;  ///< One for each cell along it, or one for all.
};

struct Plane {
  // Along y.
  int cells = 0;
  double length = 1;
  double origin = 0;
  double gravity = 0;

  std::array<PlaneSide, 4> sides{};  ///< In the order of `Side`.
  std::shared_ptr<const Peers> peers = std::make_shared<const Peers>();
  /// Only while a stepper's profiles are made: x for each cell, and then y.
  std::vector<double> centres{};
};

}  // namespace chronoflux
