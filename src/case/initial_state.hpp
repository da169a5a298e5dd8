#pragma once

#include <vector>

#include "case/case.hpp"

namespace chronoflux {

/// Cell averages of the conserved variables, one whole variable after another.
/// Throws InputError where a value is not finite or a state is unphysical.
std::vector<double> initial_state(const Case& run, const EquationInfo& equation);

/// Cell averages of the bed; empty where the case has none.
std::vector<double> bed_averages(const Case& run);

}  // namespace chronoflux
