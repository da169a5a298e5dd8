#pragma once

#include <vector>

namespace chronoflux {

enum class Verdict { go_on, converged, blown_up, stalled, out_of_iterations };

struct StoppingRule {
  double tolerance = 0;
  int max_iterations = 0;
  /// MGRIT ends in the exact answer however slowly it gains, so a stall stops it only if there is a better
  /// way on.
  bool stop_on_stall = false;
};

/// Whether the best residual has failed to halve in the last few iterations.
bool has_stalled(const std::vector<double>& residuals);

/// `residuals` starts at iterate 0.
Verdict judge(const std::vector<double>& residuals, const StoppingRule& rule);

}  // namespace chronoflux
