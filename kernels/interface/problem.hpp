#pragma once

#include <cstdint>
#include <vector>

#include "kernels/interface/equation_info.hpp"
#include "kernels/interface/survey.hpp"
#include "kernels/interface/waves.hpp"

namespace chronoflux {

enum class Side { left, right };

/// A conservation law's constants and its domain, in the kernels' units.
struct Problem {
  Parameters parameters;
  int components = 1;
  int cells = 0;
  double length = 1;
  Boundary left = Boundary::periodic;
  Boundary right = Boundary::periodic;
  std::vector<double> left_edge;  ///< The initial edge states, which inflow boundaries hold.
  std::vector<double> right_edge;
  std::vector<double> bed;  ///< Cell averages; empty for none.
  Units units;
  Units scale;              ///< The largest first variable and the fastest wave at the start, in those units.
  bool has_units = false;   ///< False for a law that stays in the case's units.
  bool has_traces = false;  ///< `Model::admit` changed the initial state.
  Precision precision = Precision::fp64;  ///< Of the run.
  Survey survey;

  std::int64_t width() const { return std::int64_t{components} * cells; }
  /// Of so many time levels.
  Extents levels(std::int64_t count) const { return {count, components, cells}; }
  double cell_width() const { return length / cells; }
  /// Repeating the edge cell would let a sloping bed feed or drain the domain without end. There, an outflow
  /// end faces water that stays as the edge cell was at first.
  bool faces_far_field(Side side) const;
  /// The initial state of an end, for a grid of any size: over a bed, at the same level.
  std::vector<double> edge_state(Side side, int grid_cells) const;
  /// No error enters from a far field, just as at an inflow.
  Line line() const {
    return {components, cells, faces_far_field(Side::left) ? Boundary::inflow : left,
            faces_far_field(Side::right) ? Boundary::inflow : right};
  }
};

/// Cell averages of one time level on another grid, piecewise constant and so within the original's range.
std::vector<double> average_onto(const std::vector<double>& state, int components, int cells);

}  // namespace chronoflux
