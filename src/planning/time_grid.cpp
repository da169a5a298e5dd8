#include "planning/time_grid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "planning/stability.hpp"
#include "support/error.hpp"

namespace chronoflux {

double steps_for_contacts(const Setup& setup, double duration) {
  const Problem& problem = setup.model->problem();
  const double crossed = setup.cfl(problem.survey.contact_speed, duration);
  if (crossed == 0) return 0;
  const bool leaves = problem.left != Boundary::periodic &&
                      (problem.left != Boundary::wall || problem.right != Boundary::wall);
  return crossed / contact_cfl(setup.run.scheme, leaves ? std::min<double>(crossed, problem.cells) : crossed);
}

TimeGrid choose_time_grid(const Setup& setup, std::int64_t first_step, double first_time, double peak_speed) {
  constexpr double most_steps = 0x1p53;
  const TimeSettings& time = setup.run.time;
  if (time.steps) return {first_step, first_time, *time.steps, time.end};
  // Room for overshoots, and for what a system's pilot run misses.
  const double margin = setup.model->problem().components == 1 ? 1.01 : 1.03;
  const double steps = std::ceil(std::max({margin * setup.cfl(peak_speed, time.end - first_time) / time.cfl,
                                           steps_for_contacts(setup, time.end - first_time), 1.0}));
  if (!(steps <= most_steps)) {
    throw InputError(fmt::format(
        "{}: time.end: reaching {:g} at a CFL number of {:g} takes {:.3g} steps; at most 2^53 are allowed",
        setup.run.source, time.end, time.cfl, steps));
  }
  return {first_step, first_time, first_step + static_cast<std::int64_t>(steps), time.end};
}

TimeGrid resumed_time_grid(const Setup& setup, const Snapshot& snapshot, double peak_speed) {
  const Case& run = setup.run;
  const TimeGrid& old = snapshot.grid;
  const std::optional<std::int64_t> steps = run.time.steps;
  if (run.time.end < old.end) {
    throw InputError(fmt::format(
        "{}: time.end: {} is before the checkpoint's end time {}; a run can be extended, not shortened",
        run.source, run.time.end, old.end));
  }
  if (run.time.end == old.end) {
    if (!steps || *steps == old.steps) return old;
    throw InputError(fmt::format("{}: time.steps: {} differs from the checkpoint's {}, for the same end time",
                                 run.source, *steps, old.steps));
  }
  const double done = old.time(snapshot.step);
  const double alike = static_cast<double>(snapshot.step) + (run.time.end - done) / old.step_size();
  if (steps && *steps <= old.steps) {
    throw InputError(
        fmt::format("{}: time.steps: {} leaves none for the later end time; {:.0f} would keep the step size",
                    run.source, *steps, std::ceil(alike - 1e-6)));
  }
  // With the step size unchanged, take the very steps of a run that was never split.
  if (steps && std::abs(static_cast<double>(*steps) / alike - 1) < 1e-13) {
    return {old.first_step, old.first_time, *steps, run.time.end};
  }
  return choose_time_grid(setup, snapshot.step, done, peak_speed);
}

std::int64_t frames_at_once(const Model& model, std::int64_t frames) {
  constexpr std::int64_t most_bytes = std::int64_t{2} << 20;
  return std::min(frames, std::max<std::int64_t>(1, most_bytes / model.level_bytes()));
}

std::vector<Frame> frames_after(const Case& run, const TimeGrid& grid, std::int64_t step) {
  std::vector<Frame> frames;
  const auto add = [&](double time) {
    const double position =
        static_cast<double>(grid.first_step) + (time - grid.first_time) / grid.step_size();
    Frame frame{time, std::min<std::int64_t>(std::llround(position), grid.steps), 0};
    const double beyond = time - grid.time(frame.step);
    if (std::abs(beyond) > 4 * std::numeric_limits<double>::epsilon() * time) {
      if (beyond < 0) --frame.step;
      frame.step_share = (time - grid.time(frame.step)) / grid.step_size();
    }
    if (frame.due() > step) frames.push_back(frame);
  };
  if (run.output.times) {
    for (const double time : *run.output.times) add(time);
    return frames;
  }
  const std::int64_t count = run.output.frames > most_frames ? grid.steps : run.output.frames;
  if (count > most_frames) {
    throw InputError(fmt::format("{}: output.frames: {} is too many; at most {} are allowed", run.source,
                                 run.output.frames, most_frames));
  }
  for (std::int64_t k = 1; k <= count; ++k)
    add(k == count ? grid.end : grid.end * static_cast<double>(k) / static_cast<double>(count));
  return frames;
}

}  // namespace chronoflux
