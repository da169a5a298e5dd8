#include "planning/coarse_operators.hpp"

#include <exception>
#include <limits>

#include "characteristic/strategy.hpp"
#include "mgrit/fas_strategy.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

ChosenOperator plan_with(const std::string& name, const Task& task) {
  for (const CoarseOperator& coarse : coarse_operators()) {
    if (name == coarse.name) return {name, coarse.plan(task)};
  }
  throw InputError(task.run.source + ": solver.coarse_operator: there is no operator named " + name);
}

double forecast_path(const Strategy& strategy) {
  return strategy.coarse_levels().empty() ? std::numeric_limits<double>::infinity()
                                          : strategy.forecast().whole().depth();
}

}  // namespace

const std::vector<CoarseOperator>& coarse_operators() {
  static const std::vector<CoarseOperator> all{
      // In the order that messages list them.
      {"rediscretize", plan_rediscretize},     {"matched0", plan_matched0},     {"matched1", plan_matched1},
      {"characteristic", plan_characteristic}, {"space_time", plan_space_time},
  };
  return all;
}

ChosenOperator choose_operator(const Task& task) {
  const SolverSettings& solver = task.run.solver;
  if (solver.coarse_operator != "auto") return plan_with(solver.coarse_operator, task);

  // Rediscretising classic Lax-Friedrichs blows up at once.
  const bool matches = task.run.scheme.flux == classic_flux_name && solver.coarse_schemes.empty();
  ChosenOperator best;
  std::exception_ptr first_refusal;
  for (const char* name : {matches ? "matched1" : "rediscretize", "characteristic"}) {
    try {
      ChosenOperator candidate = plan_with(name, task);
      // Nor does the characteristic operator do well with it.
      if (matches && !best.strategy && !candidate.strategy->coarse_levels().empty()) return candidate;
      if (!best.strategy || forecast_path(*candidate.strategy) < forecast_path(*best.strategy))
        best = std::move(candidate);
    } catch (const InputError&) {
      if (!first_refusal) first_refusal = std::current_exception();
    }
  }
  if (!best.strategy) std::rethrow_exception(first_refusal);
  return best;
}

}  // namespace chronoflux
