#pragma once

#include <memory>
#include <vector>

#include "case/case.hpp"
#include "kernels/interface/model.hpp"
#include "kernels/interface/row_operations.hpp"
#include "planning/forcing.hpp"

namespace chronoflux {

/// A case and its problem in the kernels' units: all that the choice of steps depends on. It holds nothing in
/// the kernels' memory. Whoever has the initial state measures it and fills this in, in the order below.
struct Posed {
  /// Throws InputError, as does the next. Without `peers`, one rank has all of a plane.
  Posed(const Case& described, const EquationInfo& equation, std::shared_ptr<const Peers> peers = {});

  /// From each variable of the initial state and its fastest wave, in the case's units. Collective among the
  /// peers.
  void choose_units(const EquationInfo& equation, const Difference* variables, double speed,
                    const InitialData& initial);
  /// `Reach::states` as a time level of so many cells, in the kernels' units. The last state repeats.
  std::vector<double> reach_level(int cells) const;
  /// Of the initial state, and of that level if there is one.
  void take_surveys(Survey initial, const Survey* of_reach);

  double cfl(double speed, double step_size) const { return problem.cfl(speed, step_size, problem.cells); }
  bool is_adaptive() const {
    return !run.time.steps && run.time.adaptive.value_or(problem.is_forced() || problem.plane);
  }
  /// A plane is large, and goes back to its initial state only to begin again or to compare.
  bool keeps_initial() const {
    return !problem.plane || run.solver.compare_sequential || !(is_adaptive() || run.time.steps);
  }
  StepperSettings fine_settings(double step_size) const { return {run.scheme, run.domain.cells, step_size}; }

  // The kernels have their own units, and everything outside them has the case's.
  std::vector<double> in_case_units(std::vector<double> state) const;
  std::vector<double> in_kernel_units(std::vector<double> state) const;

  const Case& run;
  Problem problem;
  Reach reach;
  double initial_norm = 1;  ///< In the case's units, and at least that of what forcing brings; never 0.
  bool starts_empty = false;
};

/// Measures the states that forcing leads to as if they were data, for several problems that have some.
std::vector<Survey> survey_reaches(const Equation& law, const Space& space,
                                   const std::vector<const Posed*>& all);

}  // namespace chronoflux
