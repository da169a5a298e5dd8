#include "mgrit/stopping.hpp"

#include <algorithm>

namespace chronoflux {

bool has_stalled(const std::vector<double>& residuals) {
  constexpr int patience = 5;
  // Iterate 0 is left out: the residual often rises after it while the error falls.
  if (residuals.size() < patience + 2) return false;
  const auto recent = residuals.end() - patience;
  return *std::min_element(recent, residuals.end()) > 0.5 * *std::min_element(residuals.begin() + 1, recent);
}

Verdict judge(const std::vector<double>& residuals, const StoppingRule& rule) {
  // Residuals are relative to the initial state, so beyond this the iterate has nothing left of the solution.
  constexpr double hopeless = 1e6;
  const double residual = residuals.back();
  if (!(residual < hopeless)) return Verdict::blown_up;
  if (residual <= rule.tolerance) return Verdict::converged;
  if (static_cast<int>(residuals.size()) > rule.max_iterations) return Verdict::out_of_iterations;
  return rule.stop_on_stall && has_stalled(residuals) ? Verdict::stalled : Verdict::go_on;
}

}  // namespace chronoflux
