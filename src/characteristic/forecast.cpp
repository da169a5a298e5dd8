#include "characteristic/forecast.hpp"

#include <algorithm>
#include <cmath>

#include "characteristic/cascade.hpp"
#include "characteristic/iteration.hpp"
#include "characteristic/weight_table.hpp"

namespace chronoflux {
namespace {

Parts relaxation_parts(const Design& design, double chunks) {
  const auto steps = static_cast<double>(design.chunk_steps);
  Parts parts;
  parts.push_back(
      {design.grid_share * chunks * (steps + design.relaxation_charge() + design.charges.norm), steps});
  return parts;
}

Parts correction_parts(const Design& design, double chunks) {
  const auto settling = static_cast<double>(design.settling_steps);
  const double each = design.chunk_charge() +
                      design.coarse_step_charge(table_shape(design, design.early_steps()).taps) - settling;
  Parts parts = sweep_parts(design, chunks);
  parts.push_back({design.grid_share * chunks * each, each, false});
  parts.push_back({design.grid_share * chunks * settling, settling});
  return parts;
}

Parts table_parts(const Design& design) {
  Parts parts;
  for (const std::int64_t steps : {design.chunk_steps, design.settling_steps > 0 ? design.early_steps() : 0,
                                   design.chunk_steps * design.group}) {
    if (steps > 0) parts.push_back({weight_table_charge(design, table_shape(design, steps)), 1});
  }
  return parts;
}

/// From the iteration counts in docs/characteristic.md.
void expect_iterations(Forecast& forecast, const Problem& problem, const SolverSettings& solver,
                       const Design& design, double chunks) {
  const bool is_scalar = problem.components == 1;
  const bool is_nested = design.nested_grids > 0;
  double digits_per_iteration = is_scalar ? 1.5 : 0.7;
  if (problem.left != Boundary::periodic || !problem.bed.empty()) digits_per_iteration *= 0.7;
  if (solver.initial_guess == InitialGuess::constant) digits_per_iteration /= 4;
  forecast.gain_per_iteration = std::pow(10, digits_per_iteration);

  const double guess_residual = is_nested ? 3e-4 : 3e-3;
  double iterations =
      std::ceil(std::max(0.0, std::log10(guess_residual / solver.tolerance)) / digits_per_iteration);
  if (solver.stops_at_scheme_error()) iterations = (is_scalar ? 0 : 2) + (is_nested ? 0 : 1);
  // WENO is far from linear at a contact, and a dry front undoes most of a correction. Odd and even cells of
  // classic Lax-Friedrichs form two solutions. With these, an iteration gains little more than one chunk. The
  // scheme's own error is soon reached all the same, unless a contact is all that there is.
  if (problem.survey.contact_speed > 0) iterations = std::max(iterations, 1.0);
  if (design.keeps_jumps_sharp && (is_scalar || !solver.stops_at_scheme_error()))
    iterations = std::max(iterations, chunks / 2);
  // Nor do the maps know how waves grow toward a centre.
  if (problem.geometry != Geometry::planar) iterations = std::max(iterations, chunks / 4);
  if (problem.survey.has_void || design.fine.scheme.flux == classic_flux_name) iterations = chunks;
  forecast.iterations = static_cast<int>(std::min(chunks, iterations));
}

}  // namespace

Parts sweep_parts(const Design& design, double chunks) {
  const double share = design.grid_share;
  const double step = design.coarse_step_charge(table_shape(design, design.chunk_steps).taps);
  Parts parts;
  if (design.group == 0) {
    parts.push_back({share * step * chunks, step * chunks, false});
    return parts;
  }
  const auto group = static_cast<double>(design.group);
  const double long_steps =
      design.coarse_step_charge(table_shape(design, design.chunk_steps * design.group).taps) * chunks / group;
  parts.push_back({share * 2 * step * chunks, 2 * step * std::min(group, chunks), false});
  parts.push_back({share * design.group_charge() * chunks / group, design.group_charge(), false});
  parts.push_back({share * long_steps, long_steps, false});
  return parts;
}

Forecast characteristic_forecast(const Model& model, const SolverSettings& solver, const Design& design,
                                 const Slab& slab) {
  const auto chunks = static_cast<double>(slab.chunks);
  const Parts relaxation =
      relaxation_parts(design, static_cast<double>(slab.steps()) / static_cast<double>(design.chunk_steps));
  Forecast forecast;
  const double levels = static_cast<double>(characteristic_iteration_bytes(model, design, slab)) /
                        static_cast<double>(model.level_bytes());
  forecast.start.push_back({design.charges.new_level * levels, 0});
  forecast.start.add(table_parts(design));
  forecast.start.add(Cascade::expected_parts(design, slab));
  for (int level = 1; level <= design.nested_grids; ++level) {
    const Design nested = nested_design(design, level);
    forecast.start.add(table_parts(nested));
    forecast.start.add(relaxation_parts(nested, chunks), nested_iterations(design, level));
    forecast.start.add(correction_parts(nested, chunks), nested_iterations(design, level));
  }
  forecast.start.add(relaxation);
  forecast.cycle = correction_parts(design, chunks);
  forecast.cycle.add(relaxation);
  // The leading chunks converge first and are skipped: a tenth of them, over the systems of the docs' table.
  for (Part& part : forecast.cycle) part.work *= 0.9;
  expect_iterations(forecast, model.problem(), solver, design, chunks);
  return forecast;
}

}  // namespace chronoflux
