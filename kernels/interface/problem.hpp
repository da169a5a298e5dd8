#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "kernels/interface/equation_info.hpp"
#include "kernels/interface/plane.hpp"
#include "kernels/interface/shell.hpp"
#include "kernels/interface/survey.hpp"
#include "kernels/interface/waves.hpp"

namespace chronoflux {

enum class Side { left, right, bottom, top };

/// As far as the widest stencils of the edge cells reach.
inline constexpr int cells_near_end = 8;

/// Whether the water's surface is level between two cells, over which the depth and the bed rise by so much.
inline bool is_level(double deepening, double rise) {
  return std::abs(deepening + rise) <= 0.1 * std::abs(rise);
}

/// End 0 is where an axis starts.
constexpr Side side_of(int axis, int end) { return static_cast<Side>(2 * axis + end); }

/// A conservation law's constants and its domain, in the kernels' units. Lengths and counts of cells are
/// along x. A count of cells along x also names a coarser grid, whose cells keep their shape as far as they
/// can. The vectors with a value for each cell hold this rank's band.
struct Problem {
  Parameters parameters;
  int components = 1;
  int cells = 0;
  double length = 1;
  Boundary left = Boundary::periodic;
  Boundary right = Boundary::periodic;
  std::vector<double> left_edge;  ///< The initial edge states, which inflow boundaries hold.
  std::vector<double> right_edge;
  std::array<bool, 2> starts_level{};  ///< Whether the water's surface is at first level beside each end.
  std::vector<double> bed;             ///< Cell averages; empty for none.
  double highest_bed = 0;              ///< The largest size of those, on all ranks.
  Units units;
  Units scale;              ///< The largest first variable and the fastest wave at the start, in those units.
  bool has_units = false;   ///< False for a law that stays in the case's units.
  bool has_traces = false;  ///< `Model::admit` changed the initial state.
  Precision precision = Precision::fp64;  ///< Of the run.
  Survey survey;

  double origin = 0;  ///< The position of the left end.
  Geometry geometry = Geometry::planar;
  std::array<Drive, 2> drives{};  ///< Of the left and the right end, if they are driven.
  std::vector<double> source{};   ///< Cell averages, one whole variable after another; empty for none.
  /// Cell averages of k in dq/dt = -k |q| q / h^p; empty for none.
  std::vector<double> friction{};
  FrictionLaw friction_law = FrictionLaw::manning;
  double gravity = 0;
  double viscosity = 0;
  bool has_own_source = false;
  /// Of the fastest state that a driven end asks for. The initial data may know nothing of it.
  double driven_speed = 0;

  std::optional<Plane> plane{};

  int dimensions() const { return plane ? 2 : 1; }
  const Peers& peers() const;
  BandedGrid grid(int grid_cells) const;
  BandedGrid grid() const { return grid(cells); }
  /// The share of the fine grid's cells that a grid has.
  double grid_share(int grid_cells) const { return 1.0 * grid(grid_cells).all_cells() / grid().all_cells(); }
  /// The fewest cells along x of a grid that has so many along each axis, or all that there are, and that
  /// gives every rank a band.
  int cells_for_at_least(int each_way) const;

  /// The values of one time level on this rank.
  std::int64_t width() const { return std::int64_t{components} * grid().own_cells(); }
  /// Of so many time levels.
  Extents levels(std::int64_t count, int grid_cells) const {
    return {count, components, grid(grid_cells).own_cells(), grid_cells};
  }
  Extents levels(std::int64_t count) const { return levels(count, cells); }
  double cell_width() const { return length / cells; }
  double cell_width(int axis, int grid_cells) const {
    return (axis == 1 && plane ? plane->length : length) / grid(grid_cells).cells_along(axis);
  }
  /// One speed stands for the fastest waves along both axes: that at which they cross as many cells along x.
  double joint_speed(double along_x, double along_y, int grid_cells) const {
    return plane ? along_x + along_y * (cell_width(0, grid_cells) / cell_width(1, grid_cells)) : along_x;
  }
  double gravity_along(int axis) const { return axis == 0 ? gravity : (plane ? plane->gravity : 0); }
  Boundary boundary(Side side) const {
    return plane ? plane->sides[static_cast<int>(side)].kind : (side == Side::left ? left : right);
  }
  double friction_power() const { return friction_law == FrictionLaw::manning ? 7.0 / 3 : 2; }
  /// Of a cell of a grid, with lengths in cells.
  Shell shell(int cell, int grid_cells) const;
  /// Whether anything but its own fluxes and a bed changes the state.
  bool is_forced() const;
  /// The CFL number that limits a step on a grid, for a joint speed. Besides the waves, it counts viscosity,
  /// and how much quicker a small sphere fills than a slab.
  double cfl(double speed, double step_size, int grid_cells) const;

  /// With friction, an open end may lie in a channel that goes on as it slopes. Still water is no channel,
  /// and nor is dry ground that rises outward.
  bool continues_channel(Side side) const;
  /// Elsewhere, repeating the edge cell would let a sloping bed feed or drain the domain without end. There,
  /// an outflow end faces water that stays as the edge cell was at first.
  bool faces_far_field(Side side) const;
  /// The initial state of an end, for a grid of any size: over a bed, at the same level.
  std::vector<double> edge_state(Side side, int grid_cells) const;
  /// With the kind of end that each is for an error.
  Line line() const;
};

/// Cell averages of one time level on another grid, piecewise constant and so within the original's range.
std::vector<double> average_onto(const std::vector<double>& state, int components, int cells);

}  // namespace chronoflux
