#pragma once

#include <vector>

#include "mgrit/fine_stepping.hpp"
#include "mgrit/iteration.hpp"
#include "planning/time_grid.hpp"

namespace chronoflux {

/// Finds the states of several frames at once, in a few launches and one download. The frames' steps count
/// from the window's start.
class FrameStepper {
 public:
  using States = std::vector<std::vector<double>>;

  FrameStepper(const Setup& setup, FineStepping& stepping, std::int64_t frames);

  /// The most frames of one call.
  std::int64_t capacity() const { return before_.items(); }

  /// For the caller to fill with the state at each frame's step.
  Rows before() const { return before_; }
  /// Takes the short steps from there. The states are in the case's units.
  States from_before(const std::vector<Frame>& frames);

  /// Steps to each frame from the last kept state before it.
  States from_kept(const std::vector<Frame>& frames, const KeptStates& kept, const Slab& slab,
                   StepCount& count);

 private:
  void add_short_steps(const std::vector<Frame>& frames, const std::vector<int>& rows);
  void send_items();
  /// Advances a range of the items that have been sent.
  void advance(Range items, Rows from, Rows to);
  States fetch(std::int64_t count) const;

  const Setup& setup_;
  FineStepping& stepping_;
  RowArray before_;
  RowArray states_;
  std::vector<Clock> clocks_;
  std::vector<int> sources_;
  DeviceArray<Clock> device_clocks_;
  DeviceArray<int> device_sources_;
};

}  // namespace chronoflux
