#include "planning/setup.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "case/initial_state.hpp"
#include "kernels/interface/row_operations.hpp"
#include "planning/registry.hpp"
#include "planning/single_precision.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

/// Norms square the values and their errors, and must neither underflow to 0 nor overflow.
void require_ordinary_scale(const Case& run, const std::vector<Difference>& variables) {
  constexpr double smallest = 1e-125;
  constexpr double largest = 1e125;
  double size = 0;
  for (const Difference& variable : variables) size = std::max(size, variable.largest_magnitude());
  if (size == 0 || (size >= smallest && size <= largest)) return;
  throw InputError(fmt::format(
      "{}: initial: the largest value has size {:g}; choose units that put it between {:g} and {:g}",
      run.source, size, smallest, largest));
}

std::vector<double> cell_of(const Space& space, Rows state, int cell) {
  const RowArray one(space, "setup::cell", {1, state.extents.variables, 1});
  for (int k = 0; k < state.extents.variables; ++k)
    copy_rows(space, one.variable(k), state.variable(k).from_cell(cell));
  return download(space, one);
}

/// Multiplies each variable by its unit to the given power.
void scale_rows(const Space& space, Rows to, Rows from, const Units& units, int power) {
  for (int k = 0; k < to.extents.variables; ++k)
    copy_rows(space, to.variable(k), from.variable(k), std::pow(units.of_variable(k), power));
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

Problem problem_of(const Case& run, const EquationInfo& equation) {
  Problem problem;
  problem.parameters = run.equation.parameters;
  problem.components = static_cast<int>(equation.conserved.size());
  problem.cells = run.domain.cells;
  problem.length = run.domain.right - run.domain.left;
  problem.left = run.domain.left_boundary;
  problem.right = run.domain.right_boundary;
  problem.precision = run.scheme.precision;
  return problem;
}

/// Only differences of the bed matter, and a height above sea level would use up a float's digits.
void lower_to_zero(std::vector<double>& bed) {
  if (bed.empty()) return;
  const double lowest = *std::min_element(bed.begin(), bed.end());
  for (double& height : bed) height -= lowest;
}

/// Takes a problem from the case's units to those in which the largest amount and the speed are of order one.
void adopt_units(Problem& problem, const EquationInfo& equation, double amount, double speed) {
  problem.has_units = true;
  problem.units = equation.adopt_units(problem.parameters, {unit_near(amount), unit_near(speed)});
  problem.scale = {amount > 0 ? amount / problem.units.amount : 1, speed / problem.units.speed};
  problem.length /= problem.units.speed;
  for (double& height : problem.bed) height /= problem.units.amount;
}

/// A case's own initial data are checked as they are read, so this finds the faults of a state that was
/// given.
void require_physical(const Case& run, const EquationInfo& equation, const Model& model, Rows state) {
  const int cell = model.inspect(state).first_bad_cell;
  if (cell < 0) return;
  const std::vector<double> values = scaled(cell_of(model.space(), state, cell), model.problem(), 1);
  throw InputError(unphysical_state_message(run.source, run, equation, cell, values));
}

}  // namespace

Setup::Setup(const Case& described, const Communicator& communicator, const Space& where, Rows given)
    : run(described) {
  const Equation law = find_equation(run.equation.name);
  equation = law.info;
  if (run.domain.cells < fewest_cells(run.scheme)) {
    throw InputError(fmt::format("{}: domain.cells: {} is too few for weno{}, which needs at least {}",
                                 run.source, run.domain.cells, run.scheme.order, fewest_cells(run.scheme)));
  }
  require_single_precision_support(run, equation);
  Problem problem = problem_of(run, equation);
  available = available_memory(communicator);
  const double least_states = 5.0 * static_cast<double>(problem.width()) * sizeof(double);
  require_memory(run, {host_bytes(run, problem.components), least_states}, available, "lower domain.cells");

  // The data are measured in doubles, whatever the run's precision.
  const Space space = where.in(Precision::fp64);
  initial = RowArray(space, "setup::initial", problem.levels(1));
  if (given.exists()) {
    copy_rows(space, initial, given);
  } else {
    upload(space, initial, initial_state(run, equation));
  }
  const std::vector<Difference> variables = compare_row(space, initial);
  require_ordinary_scale(run, variables);
  double squares = 0;
  for (const Difference& variable : variables) squares += variable.squares;
  if (squares > 0) initial_norm = std::sqrt(squares);

  const bool single = problem.precision == Precision::fp32;
  problem.bed = bed_averages(run);
  if (single) lower_to_zero(problem.bed);
  if (equation.adopt_units) {
    const double fastest = law.make_model(problem, space)->inspect(initial).fastest_wave;
    adopt_units(problem, equation, variables[0].largest_magnitude(),
                fastest > 0 ? fastest : problem.cell_width() / run.time.end);
    scale_rows(space, initial, initial, problem.units, -1);
  }
  const Space run_space = where.in(problem.precision);
  RowArray in_run_precision = initial;
  if (single) {
    in_run_precision = RowArray(run_space, "setup::initial", initial.extents);
    copy_rows(run_space, in_run_precision, initial);
  }
  model = law.make_model(problem, space);
  problem.has_traces = model->admit(initial);
  require_physical(run, equation, *model, initial);
  if (single) {
    admit_in_single_precision(run, *law.make_model(problem, run_space), in_run_precision);
    // Floats have larger traces.
    if (problem.has_traces) copy_rows(space, initial, in_run_precision);
  }
  problem.survey = law.survey(problem, space, initial);
  problem.left_edge = cell_of(space, initial, 0);
  problem.right_edge = cell_of(space, initial, problem.cells - 1);
  initial = in_run_precision;
  model = law.make_model(problem, run_space);
}

std::vector<double> Setup::in_case_units(std::vector<double> state) const {
  return scaled(std::move(state), model->problem(), 1);
}

RowArray Setup::from_host(std::vector<double> state) const {
  return upload_row(space(), "run::state", scaled(std::move(state), model->problem(), -1),
                    model->problem().components);
}

void Setup::copy_in_case_units(Rows to, Rows state) const {
  scale_rows(space(), to, state, model->problem().units, 1);
}

}  // namespace chronoflux
