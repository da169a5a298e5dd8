#include "windows/unconverged.hpp"

#include <fmt/format.h>

#include <cmath>

namespace chronoflux {

std::string describe_unconverged(const Setup& setup, const Iterate& last, Verdict verdict, bool stalled,
                                 const Allowance::Laggard& laggard) {
  if (verdict == Verdict::not_worthwhile)
    return fmt::format("MGRIT's residuals up to iteration {} showed that it would be slower than stepping",
                       last.iteration);
  if (verdict == Verdict::blown_up) {
    return fmt::format("MGRIT diverged at iteration {}, where the residual is {}", last.iteration,
                       std::isfinite(last.residual) ? fmt::format("{:.2e}", last.residual) : "not finite");
  }
  const double tolerance = setup.run.solver.tolerance;
  const char* const verb = stalled ? "stalled at" : "still has";
  const std::string count = fmt::format("{} iteration{}", last.iteration, last.iteration == 1 ? "" : "s");
  if (setup.run.solver.stops_at_scheme_error()) {
    return fmt::format("MGRIT {} a residual in {} that is too large beside the scheme's own error, after {}",
                       verb, setup.equation.conserved[laggard.variable], count);
  }
  if (last.residual > tolerance) {
    return fmt::format("MGRIT {} a residual of {:.2e} after {}, above the tolerance of {:g}", verb,
                       last.residual, count, tolerance);
  }
  return fmt::format(
      "MGRIT {} a residual in {} of {:.2e} of its range after {}, where the tolerance allows {:.2g}", verb,
      setup.equation.conserved[laggard.variable], laggard.share_of_range, count, laggard.allowed_share);
}

}  // namespace chronoflux
