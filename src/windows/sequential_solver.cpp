#include <algorithm>

#include "windows/frame_stepper.hpp"
#include "windows/window_solver.hpp"

namespace chronoflux {
namespace {

/// Time cannot be split, so rank 0 steps and the others wait.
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
    WindowReport report;
    communicator.on_root([&] { step(window, report); });
    report.peak_speed = communicator.max(report.peak_speed);
    report.bad_cell = share_bad_cell(report.bad_cell, 0, communicator);
    report.status = report.bad_cell ? Status::diverged : Status::completed;
    report.end_state = stepping_->state();
    if (!report.bad_cell) broadcast_row(context_.setup.space(), report.end_state, 0, communicator);
    report.tally.work = report.tally.critical_path = static_cast<double>(window.steps);
    return report;
  }

 private:
  void step(const Window& window, WindowReport& report) {
    stepping_->set_origin(window.start_time);
    stepping_->start_from(window.start, 0);
    if (context_.hooks.frame) deliver_frames(window.frames);
    {
      const Phase phase(context_.timers, "solve");
      stepping_->advance_to(window.steps);
    }
    const Inspection end = context_.setup.model->inspect(stepping_->state());
    report.peak_speed = stepping_->stepper().take_peak_speed();
    if (end.first_bad_cell < 0) {
      report.peak_speed = std::max(report.peak_speed, end.fastest_wave);
      return;
    }
    stepping_->start_from(window.start, 0);
    report.bad_cell = stepping_->find_bad_cell(window.steps);
  }

  /// The host waits only once for each set of frames, so a GPU is kept busy.
  void deliver_frames(const std::vector<Frame>& frames) {
    const std::int64_t at_once = frame_stepper_ ? frame_stepper_->capacity() : 1;
    for (auto first = frames.begin(); first != frames.end();) {
      const std::vector<Frame> set(first, first + std::min<std::int64_t>(at_once, frames.end() - first));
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
        context_.hooks.frame(set[0].time, context_.setup.to_host(stepping_->state_after(set[0].step_share)));
        continue;
      }
      const FrameStepper::States states = frame_stepper_->from_before(set);
      for (std::size_t k = 0; k < set.size(); ++k) context_.hooks.frame(set[k].time, states[k]);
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
