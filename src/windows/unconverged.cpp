#include "windows/unconverged.hpp"

#include <fmt/core.h>

#include <cmath>

namespace chronoflux {

std::string describe_unconverged(const Setup& setup, const Iterate& last, bool blown_up, bool stalled,
                                 const Allowance::Laggard& laggard) {
  if (blown_up) {
    return fmt::format("MGRIT diverged at iteration {}, where the residual is {}", last.iteration,
                       std::isfinite(last.residual) ? fmt::format("{:.2e}", last.residual) : "not finite");
  }
  const double tolerance = setup.run.solver.tolerance;
  const char* const verb = stalled ? "stalled at" : "still has";
  const std::string count = fmt::format("{} iteration{}", last.iteration, last.iteration == 1 ? "" : "s");
  if (last.residual > tolerance) {
    return fmt::format("MGRIT {} a residual of {:.2e} after {}, above the tolerance of {:g}", verb,
                       last.residual, count, tolerance);
  }
  return fmt::format(
      "MGRIT {} a residual in {} of {:.2e} of its range after {}, where the tolerance allows {:.2g}", verb,
      setup.equation.conserved[laggard.variable], laggard.share_of_range, count, laggard.allowed_share);
}

}  // namespace chronoflux
