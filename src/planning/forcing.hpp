#pragma once

// What a case adds to a law's fluxes: driven ends, sources, friction, gravity, viscosity and curved geometry.

#include <functional>
#include <vector>

#include "case/case.hpp"
#include "kernels/interface/problem.hpp"

namespace chronoflux {

/// The states that driven ends and sources lead to. The initial data may be dry or zero, and so these count
/// toward the run's scales too.
struct Reach {
  /// Each follows the initial state that it comes from.
  std::vector<std::vector<double>> states;
  double amount = 0;  ///< Their largest first variable.
  double speed = 0;   ///< Their fastest wave.
};

/// How the initial state is read, in the case's units.
struct InitialData {
  std::function<std::vector<double>(int cell)> cell;  ///< Of the whole grid.
  /// In a plane: the cells along a side, turned to face it, one whole variable after another.
  std::function<std::vector<double>(Side side)> side{};
};

/// Fills in a problem that is still in the case's units. Collective among its peers. Throws InputError.
Reach add_forcing(Problem& problem, const Case& run, const EquationInfo& equation, double initial_speed,
                  const InitialData& initial);

/// Takes all of that to the problem's units.
void convert_forcing(Problem& problem);

}  // namespace chronoflux
