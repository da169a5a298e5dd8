#pragma once

// What the set-up of a plane learns from single lines of its initial state. All of it is collective among the
// problem's peers, and does not depend on how many they are.

#include <vector>

#include "kernels/interface/model.hpp"

namespace chronoflux {

/// A whole line along an axis, at an index of the other. `band` holds one variable after another on this
/// rank, and so does the result. It is empty if they are.
std::vector<double> gather_line(const Problem& problem, const std::vector<double>& band, int axis, int index);
/// The same for a state, which it turns to face an axis.
std::vector<double> gather_states(const Problem& problem, const EquationInfo& equation,
                                  const std::vector<double>& band, int axis, int index, int facing);
/// Of a cell of the whole grid, or of a whole line in one dimension.
std::vector<double> gather_cell(const Problem& problem, const std::vector<double>& band, int cell);
/// The first cell of the whole grid in which `sign` times one of the variables is greatest.
int extreme_cell(const Problem& problem, const std::vector<double>& band, int variable, double sign);

/// Fills in all that the sides hold but their drives, from the initial state in the kernels' units.
void measure_sides(Problem& problem, const EquationInfo& equation, const std::vector<double>& band);

/// Surveys some evenly spaced lines along each axis, and those through each variable's extremes.
Survey survey_plane(const Problem& problem, const Equation& law, const Space& space,
                    const std::vector<double>& band);

}  // namespace chronoflux
