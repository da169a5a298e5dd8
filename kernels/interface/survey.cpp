#include "kernels/interface/survey.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/interface/problem.hpp"

namespace chronoflux {
namespace {

/// Outside this range, for data of order one, the products of WENO's weights leave the range of a double.
/// Floats normalise the weights, and need only that ε is a normal number.
constexpr double smallest_epsilon = 1e-38;
constexpr double smallest_single_epsilon = 1e-30;
constexpr double largest_epsilon = 1e20;

/// How much of quantity k goes with a unit change of the first variable.
double proportion(const Survey& survey, Variables variables, int k) {
  return variables == Variables::conserved ? survey.sizes[k] / survey.sizes[0] : 1 / survey.wave_units[k];
}

/// Wave strengths are measured like the first variable.
double unit_of(const Problem& problem, Variables variables, int k) {
  return problem.units.of_variable(variables == Variables::conserved ? k : 0);
}

/// Data with one scale take their largest value, so that unit data keep the usual ε in any units.
double own_scale(const Survey& survey) {
  // Down to here, the usual ε times the largest value squared leaves overshoots below 1% of a jump.
  constexpr double least_share = 1.0 / 12;
  return survey.weakest > 0 && survey.weakest < least_share * survey.sizes[0] ? survey.weakest
                                                                              : survey.sizes[0];
}

}  // namespace

bool is_of_order_one(const Problem& problem, Variables variables) {
  const double least_jump = least_sharp_jump(usual_epsilon);
  constexpr double largest_variation = 100;
  const Survey& survey = problem.survey;
  const double size = survey.sizes[0];
  const double weakest = survey.weakest > 0 ? survey.weakest : size;
  for (int k = 0; k < problem.components; ++k) {
    // The sizes understate a later variable's share of a wave by up to this factor.
    const double allowance = k > 0 && variables == Variables::conserved ? 3 : 1;
    if (allowance * weakest * proportion(survey, variables, k) * unit_of(problem, variables, k) < least_jump)
      return false;
  }
  return std::min(std::max(survey.variation, weakest), size) * problem.units.amount <= largest_variation;
}

std::vector<Smoothness> smoothness_of(const Problem& problem, const Scheme& scheme, Variables variables) {
  const EpsilonRule rule = scheme.rule_in_force();
  const bool relative = rule == EpsilonRule::relative ||
                        (rule == EpsilonRule::automatic && !is_of_order_one(problem, scheme.variables));
  const Survey& survey = problem.survey;
  std::vector<Smoothness> all;
  for (int k = 0; k < problem.components; ++k) {
    const double share = proportion(survey, variables, k);
    const double gauge = problem.has_units ? 1 : unit_near(survey.sizes[0] * share);
    const double scale = relative ? own_scale(survey) * share : 1 / unit_of(problem, variables, k);
    const double gauged = scheme.epsilon * (scale / gauge) * (scale / gauge);
    all.push_back(
        {std::clamp(gauged, problem.precision == Precision::fp32 ? smallest_single_epsilon : smallest_epsilon,
                    largest_epsilon) *
             gauge * gauge,
         gauge});
  }
  return all;
}

}  // namespace chronoflux
