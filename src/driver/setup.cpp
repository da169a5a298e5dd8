#include "driver/setup.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "case/initial_state.hpp"
#include "driver/registry.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

/// Norms square the values and their errors, and must neither underflow to 0 nor overflow.
void require_ordinary_scale(const Case& run, const std::vector<double>& state) {
  constexpr double smallest = 1e-100;
  constexpr double largest = 1e100;
  const double size = find_extreme(state, run.domain.cells).size;
  if (size == 0 || (size >= smallest && size <= largest)) return;
  throw InputError(fmt::format(
      "{}: initial: the largest value has size {:g}; choose units that put it between {:g} and {:g}",
      run.source, size, smallest, largest));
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
  problem.bed = bed_averages(run);
  for (std::size_t first = 0; first < initial.size(); first += domain.cells) {
    problem.left_edge.push_back(initial[first]);
    problem.right_edge.push_back(initial[first + domain.cells - 1]);
  }
  model = law.make_model(problem);
}

Extreme find_extreme(const std::vector<double>& state, int cells) {
  const auto most = std::max_element(state.begin(), state.end(),
                                     [](double a, double b) { return std::abs(a) < std::abs(b); });
  return {static_cast<int>((most - state.begin()) % cells), std::abs(*most)};
}

}  // namespace chronoflux
