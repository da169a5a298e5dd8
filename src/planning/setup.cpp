#include "planning/setup.hpp"

#include <cmath>

#include "case/initial_state.hpp"
#include "planning/registry.hpp"
#include "planning/single_precision.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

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

}  // namespace

Setup::Setup(const Case& described, const Communicator& communicator, const Space& where, Rows given)
    : Posed(described, find_equation(described.equation.name).info) {
  const Equation law = find_equation(run.equation.name);
  equation = law.info;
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
  const auto initial_cell = [&](int cell) { return cell_of(space, initial, cell); };
  choose_units(equation, compare_row(space, initial).data(),
               law.make_census({&problem}, space)->inspect(initial).front().fastest_wave, initial_cell);
  if (problem.has_units) scale_rows(space, initial, initial, problem.units, -1);

  const Space run_space = where.in(problem.precision);
  const bool single = problem.precision == Precision::fp32;
  RowArray in_run_precision = initial;
  if (single) {
    in_run_precision = RowArray(run_space, "setup::initial", initial.extents);
    copy_rows(run_space, in_run_precision, initial);
  }
  const std::unique_ptr<Census> census = law.make_census({&problem}, space);
  problem.has_traces = census->admit(initial).front();
  // A case's own initial data are checked as they are read, so this finds the faults of a state that was
  // given.
  if (const int cell = census->inspect(initial).front().first_bad_cell; cell >= 0)
    throw InputError(
        unphysical_state_message(run.source, run, equation, cell, in_case_units(initial_cell(cell))));
  if (single) {
    admit_in_single_precision(*this, *law.make_census({&problem}, run_space), in_run_precision);
    // Floats have larger traces.
    if (problem.has_traces) copy_rows(space, initial, in_run_precision);
  }
  const std::vector<Survey> of_reach =
      reach.states.empty() ? std::vector<Survey>() : survey_reaches(law, space, {this});
  take_surveys(census->survey(initial).front(), of_reach.empty() ? nullptr : of_reach.data());
  problem.left_edge = initial_cell(0);
  problem.right_edge = initial_cell(problem.cells - 1);
  initial = in_run_precision;
  model = law.make_model(problem, run_space);
}

RowArray Setup::from_host(std::vector<double> state) const {
  return upload_row(space(), "run::state", in_kernel_units(std::move(state)), problem.components);
}

void Setup::copy_in_case_units(Rows to, Rows state) const {
  scale_rows(space(), to, state, problem.units, 1);
}

}  // namespace chronoflux
