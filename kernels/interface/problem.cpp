#include "kernels/interface/problem.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/interface/overlap.hpp"

namespace chronoflux {

Shell Problem::shell(int cell, int grid_cells) const {
  const double inner = origin / length * grid_cells + cell;
  return shell_between(geometry, inner, inner + 1);
}

const Peers& Problem::peers() const {
  static const Peers alone;
  return plane ? *plane->peers : alone;
}

BandedGrid Problem::grid(int grid_cells) const {
  if (!plane) return {grid_cells};
  const auto ny =
      static_cast<int>((std::int64_t{2} * plane->cells * grid_cells + cells) / (std::int64_t{2} * cells));
  return band_of(grid_cells, std::max(1, ny), peers().rank(), peers().size());
}

int Problem::cells_for_at_least(int each_way) const {
  if (!plane) return std::min(cells, each_way);
  const std::int64_t ny = std::max(each_way, thinnest_band * peers().size());
  return static_cast<int>(
      std::min<std::int64_t>(cells, std::max<std::int64_t>(each_way, (ny * cells - 1) / plane->cells + 1)));
}

bool Problem::is_forced() const {
  for (int side = 0; side < 2 * dimensions(); ++side) {
    if (boundary(static_cast<Side>(side)) == Boundary::driven || gravity_along(side / 2) != 0) return true;
  }
  return geometry != Geometry::planar || !source.empty() || !friction.empty() || viscosity > 0 ||
         has_own_source;
}

double Problem::cfl(double speed, double step_size, int grid_cells) const {
  // The viscous difference damps the shortest wave at the rate 16 ν / 3 Δx², and upwinding at 2 a / Δx.
  constexpr double viscous_weight = 8.0 / 3;
  const double width = length / grid_cells;
  const Shell first = shell(0, grid_cells);
  const double crowding = (first.left_area + first.right_area) / (2 * first.mean_area);
  const auto viscous_speed = [&](int axis) {
    return viscous_weight * viscosity / cell_width(axis, grid_cells);
  };
  return crowding * (speed + joint_speed(viscous_speed(0), viscous_speed(1), grid_cells)) * step_size / width;
}

bool Problem::continues_channel(Side side) const {
  if (plane) return plane->sides[static_cast<int>(side)].continues_channel;
  if (friction.empty() || bed.size() < 2 || left_edge.empty()) return false;
  if (boundary(side) != Boundary::outflow && boundary(side) != Boundary::inflow) return false;
  if ((side == Side::left ? left_edge : right_edge)[0] > 0) return !starts_level[static_cast<int>(side)];
  return side == Side::left ? bed[0] < bed[1] : bed[cells - 1] < bed[cells - 2];
}

bool Problem::faces_far_field(Side side) const {
  // The deepest water is of order one.
  constexpr double least_rise = 1e-9;
  if (plane) return plane->sides[static_cast<int>(side)].faces_far_field;
  if (bed.empty() || boundary(side) != Boundary::outflow || continues_channel(side)) return false;
  const auto height = [&](int inward) { return bed[side == Side::left ? inward : cells - 1 - inward]; };
  for (int inward = 1; inward < std::min(cells_near_end, cells); ++inward) {
    if (std::abs(height(inward) - height(0)) > least_rise) return true;
  }
  return false;
}

Line Problem::line() const {
  // No error enters from a far field or an imposed state, just as at an inflow.
  const auto kind = [&](Side side) {
    return faces_far_field(side) || boundary(side) == Boundary::driven ? Boundary::inflow : boundary(side);
  };
  return {components, cells, kind(Side::left), kind(Side::right)};
}

std::vector<double> Problem::edge_state(Side side, int grid_cells) const {
  std::vector<double> state = side == Side::left ? left_edge : right_edge;
  if (bed.empty() || grid_cells == cells || state[0] == 0 || continues_channel(side)) return state;
  const std::vector<double> other = average_onto(bed, 1, grid_cells);
  const double rise = side == Side::left ? other.front() - bed.front() : other.back() - bed.back();
  const double share = std::max(0.0, 1 - rise / state[0]);
  for (double& value : state) value *= share;
  return state;
}

std::vector<double> average_onto(const std::vector<double>& state, int components, int cells) {
  const auto from_cells = static_cast<std::int64_t>(state.size()) / components;
  if (from_cells == cells || state.empty()) return state;
  std::vector<double> averages;
  averages.reserve(static_cast<std::size_t>(components) * cells);
  for (std::int64_t k = 0; k < components; ++k) {
    for (int cell = 0; cell < cells; ++cell) {
      double sum = 0;
      for (Overlap part(static_cast<int>(from_cells), cells, cell); part.remains(); part.next())
        sum += part.length() * state[k * from_cells + part.cell()];
      averages.push_back(sum / static_cast<double>(from_cells));
    }
  }
  return averages;
}

}  // namespace chronoflux
