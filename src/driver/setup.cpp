#include "driver/setup.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "case/initial_state.hpp"
#include "driver/registry.hpp"
#include "kernels/interface/device_array.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

/// Norms square the values and their errors, and must neither underflow to 0 nor overflow.
void require_ordinary_scale(const Case& run, const std::vector<double>& state) {
  constexpr double smallest = 1e-125;
  constexpr double largest = 1e125;
  const double size = find_extreme(state, run.domain.cells).size;
  if (size == 0 || (size >= smallest && size <= largest)) return;
  throw InputError(fmt::format(
      "{}: initial: the largest value has size {:g}; choose units that put it between {:g} and {:g}",
      run.source, size, smallest, largest));
}

/// Multiplies each variable by its unit to the given power.
std::vector<double> scaled(std::vector<double> state, const Problem& problem, int power) {
  auto value = state.begin();
  for (int k = 0; k < problem.components; ++k) {
    const double factor = std::pow(problem.units.of_variable(k), power);
    for (int cell = 0; cell < problem.cells; ++cell) *value++ *= factor;
  }
  return state;
}

/// Takes a problem from the case's units to those that bring `state` to order one, if its law can.
void adopt_units(Problem& problem, const Equation& law, const std::vector<double>& state, double duration) {
  if (!law.info.adopt_units) return;
  const std::vector<double> first(state.begin(), state.begin() + problem.cells);
  const double amount = find_extreme(first, problem.cells).size;
  const double fastest = law.make_model(problem)->fastest_wave(state);
  const double speed = fastest > 0 ? fastest : problem.cell_width() / duration;
  problem.has_units = true;
  problem.units = law.info.adopt_units(problem.parameters, {unit_near(amount), unit_near(speed)});
  problem.scale = {amount > 0 ? amount / problem.units.amount : 1, speed / problem.units.speed};
  problem.length /= problem.units.speed;
  for (double& height : problem.bed) height /= problem.units.amount;
}

}  // namespace

Setup::Setup(const Case& described, const Communicator& communicator) : run(described) {
  const Equation law = find_equation(run.equation.name);
  equation = law.info;
  const DomainSettings& domain = run.domain;
  if (domain.cells < fewest_cells(run.scheme)) {
    throw InputError(fmt::format("{}: domain.cells: {} is too few for weno{}, which needs at least {}",
                                 run.source, domain.cells, run.scheme.order, fewest_cells(run.scheme)));
  }

  Problem problem;
  problem.parameters = run.equation.parameters;
  problem.components = static_cast<int>(equation.conserved.size());
  problem.cells = domain.cells;
  problem.length = domain.right - domain.left;
  problem.left = domain.left_boundary;
  problem.right = domain.right_boundary;
  available = available_memory(communicator);
  const double least_states = 4.0 * static_cast<double>(problem.width()) * sizeof(double);
  require_memory(run, {host_bytes(run, problem.components), least_states}, available, "lower domain.cells");

  initial = initial_state(run, equation);
  require_ordinary_scale(run, initial);
  const double norm = std::sqrt(std::inner_product(initial.begin(), initial.end(), initial.begin(), 0.0));
  if (norm > 0) initial_norm = norm;
  problem.bed = bed_averages(run);
  adopt_units(problem, law, initial, run.time.end);
  initial = scaled(std::move(initial), problem, -1);
  model = law.make_model(problem);
  problem.has_traces = model->admit(initial);
  problem.survey = model->survey({DeviceArray<double>("setup::initial", initial).data(), problem.width()});
  for (std::size_t first = 0; first < initial.size(); first += domain.cells) {
    problem.left_edge.push_back(initial[first]);
    problem.right_edge.push_back(initial[first + domain.cells - 1]);
  }
  model = law.make_model(problem);
}

std::vector<double> Setup::in_case_units(std::vector<double> state) const {
  return scaled(std::move(state), model->problem(), 1);
}

std::vector<double> Setup::in_kernel_units(std::vector<double> state) const {
  return scaled(std::move(state), model->problem(), -1);
}

Extreme find_extreme(const std::vector<double>& state, int cells) {
  const auto most = std::max_element(state.begin(), state.end(),
                                     [](double a, double b) { return std::abs(a) < std::abs(b); });
  return {static_cast<int>((most - state.begin()) % cells), std::abs(*most)};
}

}  // namespace chronoflux
