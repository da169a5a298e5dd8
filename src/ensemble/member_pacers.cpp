#include "ensemble/member_pacers.hpp"

#include <algorithm>

#include "planning/step_control.hpp"

namespace chronoflux {
namespace {

class EqualSteps final : public MemberPacer {
 public:
  EqualSteps(const Posed& posed, const TimeGrid& grid) : posed_(posed), grid_(grid) {}

  bool is_done() const override { return is_done_; }
  Clock next_block() const override { return {0, grid_.steps, grid_.step_size()}; }
  std::optional<Frame> frame_in_block(double time) const override { return place_frame(grid_, time); }
  bool conclude(double peak_speed, const Inspection& end) override {
    is_done_ = true;
    is_sound_ = end.first_bad_cell < 0;
    peak_cfl_ = posed_.cfl(std::max(peak_speed, is_sound_ ? end.fastest_wave : 0), grid_.step_size());
    return true;
  }

  const TimeGrid& grid() const override { return grid_; }
  bool is_sound() const override { return is_sound_; }
  double peak_cfl() const override { return peak_cfl_; }

 private:
  const Posed& posed_;
  TimeGrid grid_;
  bool is_done_ = false;
  bool is_sound_ = false;
  double peak_cfl_ = 0;
};

/// A run alone starts a new control with each window, so that it can resume there.
class WindowsOfBlocks final : public MemberPacer {
 public:
  WindowsOfBlocks(const Posed& posed, const TimeGrid& grid, double speed)
      : posed_(posed),
        window_(posed.run.solver.window.value_or(stepping_window(posed.problem))),
        control_(posed, posed.problem.cells, grid, 0, speed) {}

  bool is_done() const override { return control_.is_done(); }
  Clock next_block() const override { return control_.next_block(); }
  std::optional<Frame> frame_in_block(double time) const override { return control_.frame_in_block(time); }
  bool conclude(double peak_speed, const Inspection& end) override {
    const bool stands = control_.conclude(peak_speed, end);
    peak_cfl_ = std::max(peak_cfl_, control_.peak_cfl());
    if (!is_done() && control_.step() - window_start_ >= window_) {
      window_start_ = control_.step();
      control_ = StepControl(posed_, posed_.problem.cells, grid(), window_start_, end.fastest_wave);
    }
    return stands;
  }

  const TimeGrid& grid() const override { return control_.grid(); }
  bool is_sound() const override { return !control_.has_failed(); }
  double peak_cfl() const override { return peak_cfl_; }

 private:
  const Posed& posed_;
  std::int64_t window_;
  StepControl control_;
  std::int64_t window_start_ = 0;
  double peak_cfl_ = 0;
};

}  // namespace

std::unique_ptr<MemberPacer> make_member_pacer(const Posed& posed, double speed) {
  const TimeGrid grid = choose_time_grid(posed, 0, 0, speed);
  if (posed.is_adaptive()) return std::make_unique<WindowsOfBlocks>(posed, grid, speed);
  return std::make_unique<EqualSteps>(posed, grid);
}

}  // namespace chronoflux
