#pragma once

#include <functional>
#include <optional>

#include "planning/planner.hpp"
#include "planning/wave_speed.hpp"
#include "windows/window_solver.hpp"

namespace chronoflux {

/// Where a run stands, and the plan for the rest of it. All that makes a plan is collective.
class Course {
 public:
  /// Starts at t = 0, or from the snapshot that rank 0 has, with `resume_state` for its state if that is not
  /// null. Throws InputError.
  Course(const Setup& setup, const std::optional<Snapshot>& resume, const LevelReader* resume_state,
         const Communicator& ranks);

  const Schedule& schedule() const { return schedule_; }
  const Plan& plan() const { return schedule_.plan; }
  /// Without its state, which stays in the kernels' memory.
  const Snapshot& position() const { return now_; }
  Rows state() const { return state_; }
  /// The steps of the look ahead that the plan rests on. The tally leaves them out, since a resumed run
  /// repeats them.
  const StepCount& pilot() const { return pilot_; }
  bool is_finished() const { return now_.step == now_.grid.steps; }
  double time_after(std::int64_t steps) const { return now_.grid.time(now_.step + steps); }

  /// The initial frame has been delivered.
  void count_first_frame() { now_.frames = 1; }
  Window next_window() const;
  void add_tally(const Tally& window);
  void pass(const Passage& passage, Rows end_state);

  /// Adaptive steps under MGRIT are equal within a window, and each window has a plan of its own.
  bool plans_each_window() const { return plan().is_adaptive && schedule_.strategy != nullptr; }
  void plan_next_window();
  /// Plans the same window with more steps, after one whose waves reached `cfl`.
  void retake_window(const Tally& lost, double cfl);
  /// Of the current window.
  int retakes() const { return retakes_; }

  /// Goes back to where the run or its extension began, with more steps.
  void begin_again(const Tally& last_window, const std::function<bool()>& interrupted);

 private:
  /// With this rank's band as its state.
  Snapshot share(const std::optional<Snapshot>& resume, const LevelReader* state) const;
  void start_at(Snapshot snapshot);
  /// Adds the steps that it took to `count`, on every rank.
  double speed_on_root(const std::function<double(StepCount&)>& find, StepCount& count) const;
  double expected_speed();
  void make_plan();
  void plan_adaptively();
  void plan_stretch();
  void adopt(Schedule schedule);

  const Setup& setup_;
  const Communicator& ranks_;
  std::optional<double> expected_speed_;
  StepCount pilot_;
  Snapshot now_;
  RowArray state_;
  Snapshot origin_;  ///< Where an extended run begins again. Without a state, that is t = 0.
  Schedule schedule_;
  // Of the window that an adaptive run is about to take:
  Stretch stretch_;
  StepCount look_ahead_;
  int retakes_ = 0;
};

}  // namespace chronoflux
