#include <fmt/format.h>

#include <algorithm>

#include "kernels/interface/row_operations.hpp"
#include "planning/step_control.hpp"
#include "windows/frame_stepper.hpp"
#include "windows/tally.hpp"
#include "windows/window_solver.hpp"

namespace chronoflux {
namespace {

/// Time cannot be split, so the first ranks in time step and the others wait.
class SequentialSolver final : public WindowSolver {
 public:
  explicit SequentialSolver(const RunContext& context) : context_(context) {
    const Setup& setup = context.setup;
    context.communicator.together([&] {
      stepping_ = std::make_unique<FineStepping>(
          *setup.model, for_one_item(setup.fine_settings(context.schedule.plan.grid.step_size())));
      const auto frames = static_cast<std::int64_t>(context.schedule.frames.size());
      if (context.hooks.frame && frames_at_once(*setup.model, frames) > 1)
        frame_stepper_ = std::make_unique<FrameStepper>(setup, *stepping_, frames);
    });
  }

  WindowReport solve(const Window& window) override {
    const Communicator& communicator = context_.communicator;
    const bool is_adaptive = context_.schedule.plan.is_adaptive;
    WindowReport report;
    communicator.on_root([&] { is_adaptive ? step_adaptively(window, report) : step(window, report); });
    report.peak_speed = communicator.max(report.peak_speed);
    report.bad_cell = share_bad_cell(report.bad_cell, 0, communicator);
    if (is_adaptive) {
      Passage passage = report.passage.value_or(Passage{});
      broadcast_plain(passage, communicator);
      report.passage = passage;
      report.tally.peak_cfl = communicator.max(report.tally.peak_cfl);
      communicator.broadcast(report.failure);
    }
    report.tally.work = report.tally.critical_path = communicator.max(report.tally.work);
    report.status = report.bad_cell || !report.failure.empty() ? Status::diverged : Status::completed;
    report.end_state = stepping_->state();
    if (report.status == Status::completed)
      broadcast_row(context_.setup.space(), report.end_state, 0, communicator);
    return report;
  }

 private:
  using Receiver = std::function<void(double time, const LevelReader& band)>;

  void step(const Window& window, WindowReport& report) {
    stepping_->set_origin(window.start_time);
    const Inspection end = take_steps(window.start, window.steps, window.frames, context_.hooks.frame);
    report.tally.work = static_cast<double>(window.steps);
    report.peak_speed = stepping_->stepper().take_peak_speed();
    if (end.first_bad_cell < 0) {
      report.peak_speed = std::max(report.peak_speed, end.fastest_wave);
      return;
    }
    stepping_->start_from(window.start, 0);
    report.bad_cell = stepping_->find_bad_cell(window.steps);
  }

  /// Takes blocks until they make up a window. It overwrites the window's start with each block's.
  void step_adaptively(const Window& window, WindowReport& report) {
    const Setup& setup = context_.setup;
    const Plan& plan = context_.schedule.plan;
    const std::vector<Frame>& all_frames = context_.schedule.frames;
    const auto first_frame = all_frames.end() - window.frames_to_come;
    auto next_frame = first_frame;
    StepControl control(setup, setup.run.domain.cells, plan.grid, window.first_step,
                        setup.model->inspect(window.start).fastest_wave);
    while (!control.is_done() && control.step() - window.first_step < plan.window) {
      std::vector<Frame> frames;
      for (auto later = next_frame; later != all_frames.end(); ++later) {
        const std::optional<Frame> frame = control.frame_in_block(later->time);
        if (!frame) break;
        frames.push_back(*frame);
      }
      next_frame += try_block(control, window.start, frames, report.tally.work);
    }
    report.passage = {control.grid(), control.step() - window.first_step, next_frame - first_frame};
    report.tally.peak_cfl = control.peak_cfl();
    if (!control.has_failed()) return;
    aim(control);
    stepping_->start_from(window.start, 0);
    report.bad_cell = stepping_->find_bad_cell(control.next_block().steps);
    if (!report.bad_cell)
      report.failure =
          fmt::format("the waves keep getting faster as the step shrinks, at t = {:g}", control.time());
  }

  void aim(const StepControl& control) {
    stepping_->set_origin(control.time());
    stepping_->set_step_size(control.grid().step_size());
  }

  /// Returns how many of the frames it is done with. They are held back until the block stands. If they are
  /// too large or too many for that, each goes out as long as the steps before it have been sound.
  std::int64_t try_block(StepControl& control, Rows start, const std::vector<Frame>& frames, double& work) {
    const auto count = static_cast<std::int64_t>(frames.size());
    std::vector<std::pair<double, std::vector<double>>> held;
    std::int64_t delivered = 0;
    bool is_sound = true;
    const Receiver hold = [&](double time, const LevelReader& band) {
      held.emplace_back(time, band.whole());
    };
    const Receiver pass_on = [&](double time, const LevelReader& band) {
      is_sound = is_sound && control.allows(stepping_->stepper().peak_speed(),
                                            context_.setup.model->inspect(stepping_->state()));
      if (!is_sound) return;
      context_.hooks.frame(time, band);
      ++delivered;
    };
    const bool can_hold = frame_stepper_ && count <= frame_stepper_->capacity();
    const std::int64_t steps = control.next_block().steps;
    aim(control);
    const Inspection end =
        take_steps(start, steps, frames, context_.hooks.frame ? (can_hold ? hold : pass_on) : Receiver());
    work += static_cast<double>(steps);
    if (!control.conclude(stepping_->stepper().take_peak_speed(), end)) return delivered;
    // A state that was not sound can recover, but seldom does.
    if (!is_sound) {
      take_steps(start, steps, {frames.begin() + delivered, frames.end()}, context_.hooks.frame);
      stepping_->stepper().forget_peak_speed();
      work += static_cast<double>(steps);
    }
    const Phase phase(context_.timers, held.empty() ? nullptr : "output");
    for (const auto& [time, state] : held) context_.hooks.frame(time, VectorReader(state));
    copy_rows(context_.setup.space(), start, stepping_->state());
    return count;
  }

  Inspection take_steps(Rows start, std::int64_t steps, const std::vector<Frame>& frames,
                        const Receiver& receive) {
    stepping_->start_from(start, 0);
    if (receive) deliver_frames(frames, receive);
    const Phase phase(context_.timers, "solve");
    stepping_->advance_to(steps);
    return context_.setup.model->inspect(stepping_->state());
  }

  std::int64_t frames_in_set() const { return frame_stepper_ ? frame_stepper_->capacity() : 1; }

  /// The host waits only once for each set of frames, so a GPU is kept busy.
  void deliver_frames(const std::vector<Frame>& frames, const Receiver& receive) {
    for (auto first = frames.begin(); first != frames.end();) {
      const std::vector<Frame> set(first,
                                   first + std::min<std::int64_t>(frames_in_set(), frames.end() - first));
      first += static_cast<std::int64_t>(set.size());
      {
        const Phase phase(context_.timers, "solve");
        std::int64_t row = 0;
        for (const Frame& frame : set) {
          stepping_->advance_to(frame.step);
          if (frame_stepper_)
            copy_rows(context_.setup.space(), frame_stepper_->before().item(row++), stepping_->state());
        }
      }
      const Phase phase(context_.timers, "output");
      if (!frame_stepper_) {
        receive(set[0].time, DeviceReader(context_.setup, stepping_->state_after(set[0].step_share)));
        continue;
      }
      const FrameStepper::States states = frame_stepper_->from_before(set);
      for (std::size_t k = 0; k < set.size(); ++k) receive(set[k].time, VectorReader(states[k]));
    }
  }

  RunContext context_;
  std::unique_ptr<FineStepping> stepping_;
  std::unique_ptr<FrameStepper> frame_stepper_;  ///< Null where frames come one at a time.
};

}  // namespace

std::unique_ptr<WindowSolver> make_sequential_solver(const RunContext& context) {
  return std::make_unique<SequentialSolver>(context);
}

std::optional<BadCell> share_bad_cell(const std::optional<BadCell>& found, int owner,
                                      const Communicator& communicator) {
  std::vector<double> values;
  if (found) values = {static_cast<double>(found->step), static_cast<double>(found->cell)};
  communicator.broadcast(values, owner);
  if (values.empty()) return std::nullopt;
  return BadCell{static_cast<std::int64_t>(values[0]), static_cast<int>(values[1])};
}

}  // namespace chronoflux
