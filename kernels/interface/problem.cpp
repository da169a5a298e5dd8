#include "kernels/interface/problem.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/interface/overlap.hpp"

namespace chronoflux {

bool Problem::faces_far_field(Side side) const {
  // As far as the widest stencils of the edge cells reach. The deepest water is of order one.
  constexpr int nearby_cells = 8;
  constexpr double least_rise = 1e-9;
  if (bed.empty() || (side == Side::left ? left : right) != Boundary::outflow) return false;
  const auto height = [&](int inward) { return bed[side == Side::left ? inward : cells - 1 - inward]; };
  for (int inward = 1; inward < std::min(nearby_cells, cells); ++inward) {
    if (std::abs(height(inward) - height(0)) > least_rise) return true;
  }
  return false;
}

std::vector<double> Problem::edge_state(Side side, int grid_cells) const {
  std::vector<double> state = side == Side::left ? left_edge : right_edge;
  if (bed.empty() || grid_cells == cells || state[0] == 0) return state;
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
