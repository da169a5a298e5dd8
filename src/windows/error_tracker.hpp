#pragma once

#include <memory>
#include <vector>

#include "mgrit/comparison.hpp"
#include "windows/window_solver.hpp"

namespace chronoflux {

/// Follows the sequential solution from window to window for `solver.compare_sequential`, and gathers each
/// iterate's error from the ranks.
class ErrorTracker {
 public:
  ErrorTracker(const RunContext& context, FineStepping& stepping);

  /// Allocates for windows of a new length; with an empty slab it only frees.
  void reshape(const Slab& slab);

  /// These two are collective.
  void start_window(const Window& window, Neighbours& neighbours);
  Comparison::Sums measure(Rows points);

  const ErrorMap& map() const { return map_; }

 private:
  void catch_up(const Window& window);

  RunContext context_;
  FineStepping& stepping_;
  Slab slab_;
  std::unique_ptr<Comparison> comparison_;
  RowArray reference_;  ///< At the start of the next window.
  std::vector<std::int64_t> sample_steps_;
  ErrorMap map_;
  // Of the current window:
  Comparison::Samples samples_;
  std::size_t first_sample_ = 0;
  std::size_t iterate_ = 0;
  bool ends_run_ = false;
};

}  // namespace chronoflux
