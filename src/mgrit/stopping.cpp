#include "mgrit/stopping.hpp"

#include <algorithm>

namespace chronoflux {

bool has_stalled(const std::vector<double>& excesses) {
  constexpr int patience = 5;
  // Iterate 0 is left out: the residual often rises after it while the error falls.
  if (excesses.size() < patience + 2) return false;
  const auto recent = excesses.end() - patience;
  return *std::min_element(recent, excesses.end()) > 0.5 * *std::min_element(excesses.begin() + 1, recent);
}

Verdict judge(const std::vector<double>& excesses, double growth, const StoppingRule& rule) {
  // Beyond this the iterate has nothing left of the solution.
  constexpr double hopeless = 1e6;
  if (!(growth < hopeless)) return Verdict::blown_up;
  if (excesses.back() <= 1) return Verdict::converged;
  if (static_cast<int>(excesses.size()) > rule.max_iterations) return Verdict::out_of_iterations;
  return rule.stop_on_stall && has_stalled(excesses) ? Verdict::stalled : Verdict::go_on;
}

}  // namespace chronoflux
