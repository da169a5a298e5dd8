#include "planning/setup.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "case/initial_state.hpp"
#include "parallel/band_peers.hpp"
#include "planning/plane_lines.hpp"
#include "planning/registry.hpp"
#include "planning/single_precision.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

/// Of a cell of the whole grid. Collective among the peers.
std::vector<double> cell_of(const Space& space, const Problem& problem, Rows state, int cell) {
  const Range own = problem.grid().own_range();
  std::vector<double> values(state.extents.variables);
  if (cell >= own.first && cell < own.end) {
    const RowArray one(space, "setup::cell", {1, state.extents.variables, 1});
    for (int k = 0; k < state.extents.variables; ++k)
      copy_rows(space, one.variable(k), state.variable(k).from_cell(static_cast<int>(cell - own.first)));
    values = download(space, one);
  }
  problem.peers().sum(values.data(), state.extents.variables);
  return values;
}

/// Multiplies each variable by its unit to the given power.
void scale_rows(const Space& space, Rows to, Rows from, const Units& units, int power) {
  for (int k = 0; k < to.extents.variables; ++k)
    copy_rows(space, to.variable(k), from.variable(k), std::pow(units.of_variable(k), power));
}

}  // namespace

Setup::Setup(const Case& described, const Communicator& communicator, const Space& where, Rows given)
    : Posed(described, equation_of(described).info, make_peers(communicator.in_space())) {
  const Equation law = equation_of(run);
  equation = law.info;
  available = available_memory(communicator);
  // The data are measured in doubles, whatever the run's precision.
  const Space space = where.in(Precision::fp64);
  problem.peers().together([&] { load_initial(space, given); });
  const auto initial_cell = [&](int cell) { return cell_of(space, problem, initial, cell); };
  const auto initial_side = [&](Side side) {
    const int axis = static_cast<int>(side) / 2;
    const int index = static_cast<int>(side) % 2 * (problem.grid().cells_along(axis) - 1);
    return gather_states(problem, equation, download(space, initial), 1 - axis, index, axis);
  };
  std::vector<Difference> variables = compare_row(space, initial);
  join_bands(problem.peers(), variables.data(), problem.components);
  choose_units(equation, variables.data(),
               law.make_census({&problem}, space)->inspect(initial).front().fastest_along_axis,
               {initial_cell, initial_side});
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
  survey_initial(law, *census, space);
  initial = in_run_precision;
  model = law.make_model(problem, run_space);
}

void Setup::load_initial(const Space& space, Rows given) {
  const double least_states =
      (problem.plane ? 2.0 : 5.0) * static_cast<double>(problem.width()) * sizeof(double);
  require_memory(run, {host_bytes(run, problem.components, problem.grid().own_cells()), least_states},
                 available, "lower domain.cells");
  initial = RowArray(space, "setup::initial", problem.levels(1));
  if (given.exists()) {
    copy_rows(space, initial, given);
  } else {
    upload(space, initial, initial_state(run, equation, {}, problem.grid().own_range()));
  }
}

void Setup::survey_initial(const Equation& law, const Census& census, const Space& space) {
  const std::vector<Survey> of_reach =
      reach.states.empty() ? std::vector<Survey>() : survey_reaches(law, space, {this});
  const Survey* const forced = of_reach.empty() ? nullptr : of_reach.data();
  if (problem.plane) {
    const std::vector<double> band = download(space, initial);
    measure_sides(problem, equation, band);
    take_surveys(survey_plane(problem, law, space, band), forced);
    return;
  }
  take_surveys(census.survey(initial).front(), forced);
  problem.left_edge = cell_of(space, problem, initial, 0);
  problem.right_edge = cell_of(space, problem, initial, problem.cells - 1);
}

RowArray Setup::from_host(std::vector<double> state) const {
  RowArray rows(space(), "run::state", problem.levels(1));
  upload(space(), rows, in_kernel_units(std::move(state)));
  return rows;
}

std::vector<double> Setup::sums_of(Rows state) const {
  const DeviceReader reader(*this, state);
  const std::int64_t cells = state.extents.cells;
  std::vector<double> sums;
  for (std::int64_t k = 0; k < problem.components; ++k) {
    // Kahan's sum, whose rounding does not grow with the cells.
    double sum = 0;
    double lost = 0;
    reader.for_pieces({k * cells, (k + 1) * cells},
                      [&](std::int64_t /*first*/, const std::vector<double>& values) {
                        for (const double value : values) {
                          const double before = std::exchange(sum, sum + (value - lost));
                          lost = (sum - before) - (value - lost);
                        }
                      });
    sums.push_back(sum);
  }
  return sums;
}

std::vector<double> Setup::change_of_sums(Rows state) const {
  std::vector<double> changes = sums_of(state);
  const std::vector<double> before = initial.exists() ? sums_of(initial) : initial_sums_;
  for (std::size_t k = 0; k < changes.size(); ++k) changes[k] -= before[k];
  problem.peers().sum(changes.data(), problem.components);
  return changes;
}

void Setup::release_initial() {
  initial_sums_ = sums_of(initial);
  initial = {};
}

std::vector<double> DeviceReader::read(Range values) const {
  Rows part = state_;
  part.address += values.first * part.value_bytes;
  part.extents = {1, 1, static_cast<int>(values.size())};
  std::vector<double> found = download(setup_.space(), part);
  const std::int64_t cells = state_.extents.cells;
  for (std::int64_t at = values.first; at < values.end;) {
    const double unit = setup_.problem.units.of_variable(static_cast<int>(at / cells));
    for (const std::int64_t end = std::min(values.end, (at / cells + 1) * cells); at < end; ++at)
      found[at - values.first] *= unit;
  }
  return found;
}

void Setup::copy_in_case_units(Rows to, Rows state) const {
  scale_rows(space(), to, state, problem.units, 1);
}

}  // namespace chronoflux
