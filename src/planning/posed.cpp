#include "planning/posed.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "case/sampling.hpp"
#include "kernels/interface/device_array.hpp"
#include "planning/single_precision.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

/// Norms square the values and their errors, and must neither underflow to 0 nor overflow.
void require_ordinary_scale(const Case& run, const char* keys, double size) {
  constexpr double smallest = 1e-125;
  constexpr double largest = 1e125;
  if (size == 0 || (size >= smallest && size <= largest)) return;
  throw InputError(
      fmt::format("{}: {}: the largest value has size {:g}; choose units that put it between {:g} and {:g}",
                  run.source, keys, size, smallest, largest));
}

std::vector<double> scaled(std::vector<double> state, const Problem& problem, int power) {
  const std::size_t cells = state.size() / problem.components;
  auto value = state.begin();
  for (int k = 0; k < problem.components; ++k) {
    const double factor = std::pow(problem.units.of_variable(k), power);
    for (std::size_t cell = 0; cell < cells; ++cell) *value++ *= factor;
  }
  return state;
}

void add_bed(Problem& problem, const Case& run) {
  problem.peers().together(
      [&] { problem.bed = cell_averages(bed_sampler(run), run.domain, problem.grid().own_range()); });
  if (problem.bed.empty()) return;
  const auto [lowest, highest] = std::minmax_element(problem.bed.begin(), problem.bed.end());
  std::array<double, 2> extremes{-*lowest, *highest};
  problem.peers().max(extremes.data(), 2);
  problem.highest_bed = std::max(extremes[0], extremes[1]);
  if (problem.precision == Precision::fp64) return;
  // Only differences of the bed matter, and a height above sea level would use up a float's digits.
  for (double& height : problem.bed) height += extremes[0];
  problem.highest_bed = extremes[1] + extremes[0];
}

Plane plane_of(const DomainSettings& domain) {
  Plane plane;
  plane.cells = domain.cells_along_y;
  plane.length = domain.top - domain.bottom;
  const std::array kinds{domain.left_boundary, domain.right_boundary, domain.bottom_boundary,
                         domain.top_boundary};
  for (std::size_t side = 0; side < kinds.size(); ++side) plane.sides[side].kind = kinds[side];
  return plane;
}

/// Takes a problem from the case's units to those in which the largest amount and the speed are of order one.
void adopt_units(Problem& problem, const EquationInfo& equation, double amount, double speed) {
  problem.has_units = true;
  problem.units = equation.adopt_units(problem.parameters, {unit_near(amount), unit_near(speed)});
  problem.units.dimensions = problem.dimensions();
  problem.scale = {amount > 0 ? amount / problem.units.amount : 1, speed / problem.units.speed};
  problem.length /= problem.units.speed;
  if (problem.plane) problem.plane->length /= problem.units.speed;
  for (double& height : problem.bed) height /= problem.units.amount;
  problem.highest_bed /= problem.units.amount;
  convert_forcing(problem);
}

}  // namespace

Posed::Posed(const Case& described, const EquationInfo& equation, std::shared_ptr<const Peers> peers)
    : run(described) {
  if (!run.domain.is_plane() && run.domain.cells < fewest_cells(run.scheme)) {
    throw InputError(fmt::format("{}: domain.cells: {} is too few for weno{}, which needs at least {}",
                                 run.source, run.domain.cells, run.scheme.order, fewest_cells(run.scheme)));
  }
  require_single_precision_support(run, equation);
  problem.parameters = run.equation.parameters;
  problem.components = static_cast<int>(equation.conserved.size());
  problem.cells = run.domain.cells;
  problem.length = run.domain.right - run.domain.left;
  problem.left = run.domain.left_boundary;
  problem.right = run.domain.right_boundary;
  problem.precision = run.scheme.precision;
  if (!run.domain.is_plane()) return;
  problem.plane = plane_of(run.domain);
  if (peers) problem.plane->peers = std::move(peers);
}

void Posed::choose_units(const EquationInfo& equation, const Difference* variables, double speed,
                         const InitialData& initial) {
  double squares = 0;
  double largest = 0;
  for (int k = 0; k < problem.components; ++k) {
    squares += variables[k].squares;
    largest = std::max(largest, variables[k].largest_magnitude());
  }
  require_ordinary_scale(run, "initial", largest);
  starts_empty = largest == 0;

  add_bed(problem, run);
  reach = add_forcing(problem, run, equation, speed, initial);
  require_ordinary_scale(run, "domain.boundary and equation.source", std::max(largest, reach.amount));
  squares = std::max(squares, problem.grid().all_cells() * reach.amount * reach.amount);
  if (squares > 0) initial_norm = std::sqrt(squares);
  if (!equation.adopt_units) return;
  const double fastest = std::max(speed, reach.speed);
  adopt_units(problem, equation, std::max(variables[0].largest_magnitude(), reach.amount),
              fastest > 0 ? fastest : problem.cell_width() / run.time.end);
}

std::vector<double> Posed::reach_level(int cells) const {
  std::vector<double> level;
  for (int k = 0; k < problem.components; ++k) {
    for (int i = 0; i < cells; ++i)
      level.push_back(reach.states[std::min<std::size_t>(i, reach.states.size() - 1)][k]);
  }
  return in_kernel_units(std::move(level));
}

void Posed::take_surveys(Survey initial, const Survey* of_reach) {
  Survey& survey = problem.survey = std::move(initial);
  if (of_reach == nullptr) return;
  // A survey of zeros gives sizes of 1.
  for (int k = 0; k < problem.components && reach.amount > 0; ++k)
    survey.sizes[k] = std::max(starts_empty ? 0 : survey.sizes[k], of_reach->sizes[k]);
  survey.variation = std::max(survey.variation, of_reach->variation);
  if (survey.weakest == 0) survey.weakest = of_reach->variation;
}

std::vector<double> Posed::in_case_units(std::vector<double> state) const {
  return scaled(std::move(state), problem, 1);
}

std::vector<double> Posed::in_kernel_units(std::vector<double> state) const {
  return scaled(std::move(state), problem, -1);
}

std::vector<Survey> survey_reaches(const Equation& law, const Space& space,
                                   const std::vector<const Posed*>& all) {
  if (all.empty()) return {};
  int cells = 0;
  for (const Posed* posed : all) cells = std::max(cells, static_cast<int>(posed->reach.states.size()));
  std::vector<Problem> lines(all.size());
  std::vector<const Problem*> problems;
  std::vector<double> values;
  for (const Posed* posed : all) {
    Problem& line = lines[problems.size()];
    line.parameters = posed->problem.parameters;
    line.cells = cells;
    line.left = Boundary::outflow;
    problems.push_back(&line);
    const std::vector<double> level = posed->reach_level(cells);
    values.insert(values.end(), level.begin(), level.end());
  }
  const RowArray levels(space, "setup::reach",
                        {static_cast<std::int64_t>(all.size()), all[0]->problem.components, cells});
  upload(space, levels, values);
  return law.make_census(problems, space)->survey(levels);
}

}  // namespace chronoflux
