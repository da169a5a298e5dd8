#include "planning/single_precision.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "support/error.hpp"

namespace chronoflux {
namespace {

[[noreturn]] void refuse_floats(const Case& run, const std::string& reason) {
  throw InputError(fmt::format("{}: scheme.precision: {}; use double", run.source, reason));
}

}  // namespace

void require_single_precision_support(const Case& run, const EquationInfo& equation) {
  // The residual of a converged iterate is the rounding of a chunk's steps, a few units in the last place.
  constexpr double least_tolerance = 1e-6;
  if (run.scheme.precision != Precision::fp32) return;
  if (!equation.has_single_precision)
    refuse_floats(run, fmt::format("the law {} is compiled only for doubles", equation.name));
  if (run.solver.method == Method::sequential || run.solver.stops_at_scheme_error() ||
      run.solver.tolerance >= least_tolerance)
    return;
  throw InputError(
      fmt::format("{}: solver.tolerance: {:g} is out of reach in single precision, where each step rounds by "
                  "about {:.0e}; use at least {:g}, or set scheme.precision to double",
                  run.source, run.solver.tolerance, last_place(Precision::fp32), least_tolerance));
}

void admit_in_single_precision(const Posed& posed, const Census& census, Rows state) {
  const bool moved = census.admit(state).front();
  if ((moved && !posed.problem.has_traces) || census.inspect(state).front().first_bad_cell >= 0) {
    refuse_floats(posed.run,
                  "single precision cannot hold the initial state, in which a depth, density or pressure is "
                  "too small beside the other values");
  }
}

void require_signal_above_rounding(const Posed& posed, const TimeGrid& grid) {
  constexpr double largest_share = 0.01;
  const Problem& problem = posed.problem;
  if (problem.precision != Precision::fp32) return;
  // Depths are found as the difference of a surface and a bed, and round as those do.
  const double size = problem.survey.sizes[0];
  const double relief = problem.highest_bed;
  const double signal = problem.survey.variation > 0 ? std::min(problem.survey.variation, size) : size;
  const double rounding = last_place(Precision::fp32) * (size + relief);
  // Roundings add up like a random walk. But a step that would change a cell by less than one is lost whole.
  const auto steps = static_cast<double>(grid.steps);
  const double change = signal * problem.scale.speed * grid.step_size() /
                        std::min(problem.length, problem.plane ? problem.plane->length : problem.length);
  const double error = std::max(rounding * std::sqrt(steps), change < 0.5 * rounding ? change * steps : 0);
  if (error <= largest_share * signal) return;
  refuse_floats(
      posed.run,
      fmt::format("the data vary by {:.1e} of their size{}, and in single precision the rounding of "
                  "{} steps could reach {:.2g} times that",
                  signal / (size + relief), relief > 0 ? " with the bed's" : "", grid.steps, error / signal));
}

}  // namespace chronoflux
