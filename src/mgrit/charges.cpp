#include "mgrit/charges.hpp"

#include "kernels/interface/runge_kutta.hpp"

// The costs are rounded from the nanoseconds that one variable of one cell took on the machine of
// docs/performance.md. `perf/ratios.py work` checks them on any other.

namespace chronoflux {

double step_cost(const Problem& problem, const Scheme& scheme) {
  const bool is_system = problem.components > 1;
  const bool in_waves = is_system && scheme.variables == Variables::characteristic && scheme.order > 1;
  constexpr double of_order[] = {0, 1.2, 2, 4.9};
  const double reconstruction = of_order[scheme.order / 2] + (in_waves ? 1.7 : 0);
  const bool is_central =
      scheme.flux == "rusanov" || scheme.flux == "lax_friedrichs" || scheme.flux == classic_flux_name;
  const double flux_and_update = is_system ? (is_central ? 3.3 : 5) : 1.35;
  const double friction = problem.friction.empty() ? 0 : 4;
  return problem.dimensions() * problem.components * stages_of(scheme.integrator) *
         (reconstruction + flux_and_update + friction);
}

Charges charges_for(const Problem& problem, const Scheme& scheme, bool with_local_means) {
  const double per_cell = 1 / step_cost(problem, scheme);
  const double per_variable = problem.components * per_cell;
  const bool is_system = problem.components > 1;
  Charges charges;
  charges.item = 2 * per_variable;
  charges.pass = 1 * per_variable;
  charges.norm = (with_local_means ? 5 : 3) * per_variable;
  charges.regrid = 12 * per_variable;
  charges.new_level = 5 * per_variable;
  charges.matched0 = 0.4 * per_variable;
  charges.matched1 = 1.3 * per_variable;
  charges.sample = 11 * per_variable;
  charges.link = 4 * per_variable;
  charges.map = (is_system ? 45 : 11) * per_variable;
  charges.sums = 4 * per_variable;
  charges.filter = (5 * problem.components + (problem.friction.empty() ? 0 : 15)) * per_variable;
  charges.short_waves = 25 * per_variable;
  charges.tap_block = (1 + problem.components) * per_variable;
  charges.limiting = 2 * per_variable;
  charges.table_mode = 14 * per_cell;
  charges.table_tap = 0.35 * per_cell;
  return charges;
}

}  // namespace chronoflux
