#include "mgrit/stopping.hpp"

#include <algorithm>
#include <cmath>

namespace chronoflux {
namespace {

bool is_worthwhile(const std::vector<double>& excesses, const Patience& patience) {
  // Iterate 0 is left out, as below. The usual gain counts as one more iteration, which steadies the mean.
  const auto later = static_cast<double>(std::max<std::size_t>(2, excesses.size()) - 2);
  const double gained = later > 0 ? std::log(excesses[1] / excesses.back()) : 0;
  const double rate = (gained + std::log(patience.usual_gain)) / (later + 1);
  return rate > 0 && std::ceil(std::log(excesses.back()) / rate) * patience.iteration_time < 1;
}

}  // namespace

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
  if (rule.patience && !is_worthwhile(excesses, *rule.patience)) return Verdict::not_worthwhile;
  return rule.stop_on_stall && has_stalled(excesses) ? Verdict::stalled : Verdict::go_on;
}

}  // namespace chronoflux
