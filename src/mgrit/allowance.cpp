#include "mgrit/allowance.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace chronoflux {
namespace {

/// A range is a few times smaller than the norm of a state of order one. With this many tolerances to it,
/// such problems, the paper's among them, stop where the residual alone stops them.
constexpr double tolerances_per_range = 4;
/// Even if the residuals of all chunks add up, so many of the tolerance's digits hold. At the default
/// tolerance this matters from 400 chunks on.
constexpr double digits_in_sum = 0.6;
/// What one step rounds away, in units of the last place. The steps of a chunk add up like a random walk.
constexpr double roundings_per_step = 2;

double norm_of(const Difference& residual, double chunks) {
  return std::sqrt(residual.squares / std::max(1.0, chunks));
}

double times_limit(double norm, double limit) { return norm == 0 ? 0 : norm / limit; }

}  // namespace

Allowance::Allowance(const Problem& problem, double tolerance, double initial_norm, const Slab& slab,
                     const Differences& window) {
  const double root_cells = std::sqrt(problem.grid().all_cells());
  const double chunks = std::max(1.0, static_cast<double>(slab.window_chunks));
  const double share =
      std::min(tolerances_per_range * tolerance, std::pow(tolerance, digits_in_sum) / chunks);
  const double rounding =
      roundings_per_step * last_place(problem.precision) * std::sqrt(static_cast<double>(slab.chunk_steps));
  // Depths are found as the difference of a surface and a bed, and round as those do.
  const double height = problem.highest_bed / problem.survey.sizes[0];
  for (int k = 0; k < problem.components; ++k) {
    const double size = problem.survey.sizes[k];
    Variable variable;
    variable.size = root_cells * size;
    variable.range = root_cells * std::max(0.0, window[k].highest - window[k].lowest);
    const double noise = rounding * (1 + height) * variable.size;
    variable.own_limit = std::max(share * variable.range, noise);
    variable.residual_limit = tolerance * (initial_norm / problem.units.of_variable(k));
    // In odd units, a variable that starts at zero can outweigh the initial norm with its rounding alone. In
    // doubles, a tolerance near the rounding itself is taken at its word. In floats every tolerance is near
    // it.
    const double in_floats = variable.residual_limit < noise ? noise : 0;
    variable.negligible =
        problem.precision == Precision::fp32 ? in_floats : std::min(noise, 1e-3 * tolerance * variable.size);
    variables_.push_back(variable);
  }
}

Allowance::Allowance(const Problem& problem, const std::vector<double>& mean_residuals, double growth,
                     const Slab& slab, const Differences& window)
    : Allowance(problem, 0, 1, slab, window) {
  for (int k = 0; k < problem.components; ++k) {
    variables_[k].negligible = std::numeric_limits<double>::infinity();
    variables_[k].magnitudes_limit = mean_residuals[k] * problem.grid().all_cells();
    variables_[k].growth = growth;
  }
}

double Allowance::Variable::own_excess(const Difference& residual, double chunks) const {
  const double excess = times_limit(norm_of(residual, chunks), own_limit);
  const double magnitudes = std::max(residual.magnitudes, growth * residual.mean_magnitudes);
  return magnitudes_limit > 0 ? std::min(excess, magnitudes / std::max(1.0, chunks) / magnitudes_limit)
                              : excess;
}

double Allowance::excess(const Difference* residuals, double chunks) const {
  double residual = 0;
  double own = 0;
  for (const Variable& variable : variables_) {
    const double norm = norm_of(*residuals, chunks);
    if (std::isnan(norm)) return norm;
    if (norm > variable.negligible)
      residual = std::hypot(residual, times_limit(norm, variable.residual_limit));
    own = std::max(own, variable.own_excess(*residuals++, chunks));
  }
  return std::max(residual, own);
}

Allowance::Laggard Allowance::laggard(const Difference* residuals, double chunks) const {
  const auto excess_of = [&](std::size_t k) { return variables_[k].own_excess(residuals[k], chunks); };
  std::size_t worst = 0;
  for (std::size_t k = 1; k < variables_.size(); ++k) {
    if (excess_of(k) > excess_of(worst)) worst = k;
  }
  const Variable& variable = variables_[worst];
  return {static_cast<int>(worst), norm_of(residuals[worst], chunks) / variable.range,
          variable.own_limit / variable.range};
}

double Allowance::share_of_size(const Difference* residuals, double chunks) const {
  double share = 0;
  for (const Variable& variable : variables_)
    share = std::hypot(share, norm_of(*residuals++, chunks) / variable.size);
  return share;
}

}  // namespace chronoflux
