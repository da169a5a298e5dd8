#include "planning/pilot.hpp"

#include <algorithm>
#include <cmath>

#include "planning/stability.hpp"
#include "planning/step_control.hpp"

namespace chronoflux {
namespace {

/// For a problem without forcing, whose step counts stored results depend on. It steps in blocks, at a step
/// size that follows the fastest wave so far. While that size holds, it takes ever more blocks at once, so
/// that the host seldom waits. If they turn out to need a new size it takes them again one by one, so the
/// result is that of single blocks.
class PeakPilot final : public Pilot {
 public:
  PeakPilot(const Posed& posed, const PilotPlan& plan, double time, double speed)
      : cell_width_(posed.problem.length / plan.cells),
        cfl_(std::clamp(posed.run.time.cfl, 0.4, 0.8)),
        end_(posed.run.time.end),
        duration_(end_ - time),
        assumed_(speed),
        blocks_left_(std::llround(plan.most_steps / block_steps)) {
    peak_ = speed;
    plan_blocks();
  }

  bool is_done() const override {
    // A thin film on a slope can outrun its own waves a million times.
    constexpr int most_retries = 48;
    return !(blocks_left_ > 0 && duration_ > 0 && assumed_ > 0 && retries_ <= most_retries);
  }

  Clock next_block() const override {
    return {end_ - duration_, blocks_ * static_cast<std::int64_t>(steps_), step_size_};
  }

  bool conclude(double peak_speed, const Inspection& end) override {
    const bool stands = judge(std::max(peak_speed, end.fastest_wave), end.first_bad_cell < 0);
    plan_blocks();
    return stands;
  }

 private:
  static constexpr int block_steps = 16;

  double size_for(double speed) const { return std::min(cfl_ * cell_width_ / speed, duration_); }
  bool needs_new_size(double speed) const {
    return step_size_ == 0 || std::abs(size_for(speed) / step_size_ - 1) > 0.01;
  }

  void plan_blocks() {
    constexpr std::int64_t most_at_once = 32;
    if (is_done()) return;
    if (needs_new_size(assumed_)) {
      step_size_ = size_for(assumed_);
      at_once_ = 1;
    }
    const double steps_left = std::ceil(duration_ / step_size_);
    const auto whole_blocks =
        static_cast<std::int64_t>(std::min<double>((steps_left - 2) / block_steps, most_at_once));
    blocks_ = std::max<std::int64_t>(1, std::min({at_once_, blocks_left_, whole_blocks}));
    steps_ = std::min<double>(block_steps, steps_left);
  }

  bool judge(double speed, bool is_sound) {
    const bool failed = !is_sound || speed * step_size_ > 1.1 * cfl_ * cell_width_;
    if (blocks_ > 1 && (failed || needs_new_size(std::max(assumed_, speed)))) {
      at_once_ = 1;
      return false;
    }
    blocks_left_ -= blocks_;
    if (failed) {
      assumed_ = speed > assumed_ && speed < 1.5 * assumed_ ? speed : 1.5 * assumed_;
      ++retries_;
      return false;
    }
    retries_ = 0;
    // Waves that still gather speed would soon need a new size.
    at_once_ = speed > assumed_ ? 1 : 2 * blocks_;
    peak_ = std::max(peak_, speed);
    assumed_ = std::max(assumed_, speed);
    for (std::int64_t block = 0; block < blocks_; ++block) duration_ -= steps_ * step_size_;
    return true;
  }

  double cell_width_;
  double cfl_;
  double end_;
  double duration_;
  double assumed_;
  std::int64_t blocks_left_;
  double step_size_ = 0;
  std::int64_t at_once_ = 1;
  std::int64_t blocks_ = 1;
  double steps_ = 0;  ///< Of each of those.
  int retries_ = 0;
};

/// Takes the steps that an adaptive run would.
class AdaptivePilot final : public Pilot {
 public:
  AdaptivePilot(const Posed& posed, const PilotPlan& plan, double time, double speed)
      : control_(posed, plan.cells, {0, time, 1, posed.run.time.end}, 0, speed),
        most_steps_(plan.most_steps) {}

  bool is_done() const override {
    return control_.is_done() || static_cast<double>(control_.step()) >= most_steps_;
  }
  Clock next_block() const override { return control_.next_block(); }
  bool conclude(double peak_speed, const Inspection& end) override {
    const bool stands = control_.conclude(peak_speed, end);
    if (stands) peak_ = std::max({peak_, peak_speed, end.fastest_wave});
    return stands;
  }

 private:
  StepControl control_;
  double most_steps_;
};

}  // namespace

std::vector<PilotPlan> quick_pilots(const Problem& problem) {
  constexpr double probe_steps = 64;
  if (keeps_initial_range(problem)) return {};
  const PilotPlan probe{probed_cells(problem), probe_steps};
  const PilotPlan whole{
      problem.cells_for_at_least(problem.plane ? small_plane_cells : std::clamp(problem.cells / 4, 64, 256)),
      most_pilot_steps};
  if (probe.cells > whole.cells) return {probe, whole};
  return {whole};
}

StepperSettings pilot_settings(const Posed& posed, int cells) {
  StepperSettings settings = posed.fine_settings(0);
  settings.cells = cells;
  // An unstable scheme's own growth is no wave.
  if (stable_cfl(settings.scheme) == 0) settings.scheme.integrator = Integrator::ssprk3;
  return settings;
}

std::unique_ptr<Pilot> make_pilot(const Posed& posed, const PilotPlan& plan, double time, double speed) {
  if (posed.problem.is_forced() || posed.is_adaptive())
    return std::make_unique<AdaptivePilot>(posed, plan, time, speed);
  return std::make_unique<PeakPilot>(posed, plan, time, speed);
}

}  // namespace chronoflux
