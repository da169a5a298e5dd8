#include "windows/tally.hpp"

#include <algorithm>
#include <cmath>

namespace chronoflux {

void add_window(Tally& total, const Tally& window) {
  if (!window.iterates.empty()) {
    const IterateSums last = total.iterates.empty() ? IterateSums{} : total.iterates.back();
    total.iterates.resize(std::max(total.iterates.size(), window.iterates.size()), last);
    for (std::size_t k = 0; k < total.iterates.size(); ++k) {
      const IterateSums& own = window.iterates[std::min(k, window.iterates.size() - 1)];
      total.iterates[k].residual += own.residual;
      total.iterates[k].error += own.error;
    }
  }
  total.residual_points += window.residual_points;
  total.reference_squares += window.reference_squares;
  total.work += window.work;
  total.critical_path += window.critical_path;
  total.peak_cfl = std::max(total.peak_cfl, window.peak_cfl);
  total.scheme_errors.resize(std::max(total.scheme_errors.size(), window.scheme_errors.size()));
  for (std::size_t k = 0; k < window.scheme_errors.size(); ++k)
    total.scheme_errors[k] += window.scheme_errors[k];
  total.windows += 1;
  total.fallback_windows += window.fallback_windows;
}

Iterate iterate_of(const Tally& tally, int iteration, double initial_norm) {
  const IterateSums& sums = tally.iterates[iteration];
  const double reference = tally.reference_squares == 0 ? 1 : tally.reference_squares;
  return {iteration, std::sqrt(sums.residual / std::max(1.0, tally.residual_points)) / initial_norm,
          std::sqrt(sums.error / reference)};
}

void broadcast(Snapshot& snapshot, const Communicator& communicator) {
  Tally& tally = snapshot.tally;
  std::size_t iterates = tally.iterates.size();
  const auto share_each = [&](auto&... each) { (broadcast_plain(each, communicator), ...); };
  share_each(snapshot.grid, snapshot.restarts, snapshot.method, snapshot.window, snapshot.step,
             snapshot.frames, iterates, tally.residual_points, tally.reference_squares, tally.work,
             tally.critical_path, tally.peak_cfl, tally.windows, tally.fallback_windows);
  tally.iterates.resize(iterates);
  for (IterateSums& sums : tally.iterates) share_each(sums);
  communicator.broadcast(tally.scheme_errors);
}

}  // namespace chronoflux
