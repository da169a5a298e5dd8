#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "parallel/level_reader.hpp"
#include "planning/snapshot.hpp"
#include "windows/result.hpp"

namespace chronoflux {

/// Hears about a run, on rank 0 alone. What a call throws ends the run, and is thrown on every rank.
class Observer {
 public:
  virtual ~Observer() = default;

  /// Comes first, and again if the run begins anew with more steps. Only the first `kept_frames` frames,
  /// which a resumed run inherits, still stand.
  virtual void on_plan(const Plan& /*plan*/, std::int64_t /*kept_frames*/) {}
  /// A sentence for the user: a restart, a fallback, or a warning that the plan could not foresee.
  virtual void on_notice(const std::string& /*text*/) {}
  virtual void on_iterate(std::int64_t /*window*/, const Iterate& /*iterate*/) {}
  /// Frames come in order, numbered from 0. The state holds one whole variable after another.
  virtual void on_frame(std::int64_t /*index*/, double /*time*/, const std::vector<double>& /*state*/) {}
  /// At the start and after each finished window, once its frames are delivered. `last` marks the end of the
  /// run, and the repeat of the newest snapshot that an interruption brings.
  virtual void on_snapshot(const Snapshot& /*snapshot*/, bool /*last*/) {}

  // The run calls these two, which gather the whole state for the two above. An observer that reads it in
  // pieces, or not at all, overrides them. The reader is valid only during the call.
  virtual void read_frame(std::int64_t index, double time, const LevelReader& state) {
    on_frame(index, time, state.whole());
  }
  virtual void read_snapshot(const Snapshot& without_state, const LevelReader& state, bool last) {
    Snapshot whole = without_state;
    whole.state = state.whole();
    on_snapshot(whole, last);
  }
};

}  // namespace chronoflux
