#pragma once

#include <vector>

namespace chronoflux {

enum class Verdict { go_on, converged, blown_up, stalled, out_of_iterations };

struct StoppingRule {
  int max_iterations = 0;
  /// MGRIT ends in the exact answer however slowly it gains, so a stall stops it only if there is a better
  /// way on.
  bool stop_on_stall = false;
};

/// Whether the least of these has failed to halve in the last few iterations.
bool has_stalled(const std::vector<double>& excesses);

/// `excesses` holds each iterate's residuals over their allowance, from iterate 0. `growth` is the newest
/// residual over the size of the initial state.
Verdict judge(const std::vector<double>& excesses, double growth, const StoppingRule& rule);

}  // namespace chronoflux
