#pragma once

#include <optional>
#include <vector>

namespace chronoflux {

enum class Verdict { go_on, converged, blown_up, stalled, out_of_iterations, not_worthwhile };

/// What is known of the time that further iterations would take.
struct Patience {
  double iteration_time = 0;  ///< Over that of stepping through the window.
  double usual_gain = 1;      ///< Of the residual in an iteration, until the history shows it.
};

struct StoppingRule {
  int max_iterations = 0;
  /// MGRIT ends in the exact answer however slowly it gains, so a stall stops it only if there is a better
  /// way on.
  bool stop_on_stall = false;
  /// With this, it also stops as soon as stepping would reach the end sooner.
  std::optional<Patience> patience{};
};

/// Whether the least of these has failed to halve in the last few iterations.
bool has_stalled(const std::vector<double>& excesses);

/// `excesses` holds each iterate's residuals over their allowance, from iterate 0. `growth` is the newest
/// residual over the size of the initial state.
Verdict judge(const std::vector<double>& excesses, double growth, const StoppingRule& rule);

}  // namespace chronoflux
