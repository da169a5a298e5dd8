#pragma once

#include <map>
#include <string>
#include <vector>

#include "case/sampling.hpp"

namespace chronoflux {

/// Cell averages of the conserved variables, one whole variable after another.
/// A profile takes the place of its variable's formula.
/// Throws InputError where a value is not finite or a state is unphysical.
std::vector<double> initial_state(const Case& run, const EquationInfo& equation,
                                  const std::map<std::string, Profile>& profiles = {});
/// The same for some of the cells.
std::vector<double> initial_state(const Case& run, const EquationInfo& equation,
                                  const std::map<std::string, Profile>& profiles, Range cells);

std::string unphysical_state_message(const std::string& place, const Case& run, const EquationInfo& equation,
                                     int cell, const std::vector<double>& state);

}  // namespace chronoflux
