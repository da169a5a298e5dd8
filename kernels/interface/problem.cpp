#include "kernels/interface/problem.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/interface/overlap.hpp"

namespace chronoflux {

Shell Problem::shell(int cell, int grid_cells) const {
  const double inner = origin / length * grid_cells + cell;
  return shell_between(geometry, inner, inner + 1);
}

bool Problem::is_forced() const {
  return left == Boundary::driven || right == Boundary::driven || geometry != Geometry::planar ||
         !source.empty() || !friction.empty() || gravity != 0 || viscosity > 0 || has_own_source;
}

double Problem::cfl(double speed, double step_size, int grid_cells) const {
  // The viscous difference damps the shortest wave at the rate 16 ν / 3 Δx², and upwinding at 2 a / Δx.
  constexpr double viscous_weight = 8.0 / 3;
  const double width = length / grid_cells;
  const Shell first = shell(0, grid_cells);
  const double crowding = (first.left_area + first.right_area) / (2 * first.mean_area);
  return crowding * (speed + viscous_weight * viscosity / width) * step_size / width;
}

bool Problem::continues_channel(Side side) const {
  if (friction.empty() || bed.size() < 2 || left_edge.empty()) return false;
  if (boundary(side) != Boundary::outflow && boundary(side) != Boundary::inflow) return false;
  if ((side == Side::left ? left_edge : right_edge)[0] > 0) return !is_level[static_cast<int>(side)];
  return side == Side::left ? bed[0] < bed[1] : bed[cells - 1] < bed[cells - 2];
}

bool Problem::faces_far_field(Side side) const {
  // As far as the widest stencils of the edge cells reach. The deepest water is of order one.
  constexpr int nearby_cells = 8;
  constexpr double least_rise = 1e-9;
  if (bed.empty() || boundary(side) != Boundary::outflow || continues_channel(side)) return false;
  const auto height = [&](int inward) { return bed[side == Side::left ? inward : cells - 1 - inward]; };
  for (int inward = 1; inward < std::min(nearby_cells, cells); ++inward) {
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
