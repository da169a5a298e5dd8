#include "planning/time_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "planning/stability.hpp"
#include "support/error.hpp"

namespace chronoflux {

double steps_for_contacts(const Posed& posed, double duration) {
  const Problem& problem = posed.problem;
  const double crossed = problem.survey.contact_speed * duration / problem.cell_width();
  if (crossed == 0) return 0;
  const bool leaves = !problem.plane && problem.left != Boundary::periodic &&
                      (problem.left != Boundary::wall || problem.right != Boundary::wall);
  return crossed / contact_cfl(posed.run.scheme, leaves ? std::min<double>(crossed, problem.cells) : crossed);
}

double steps_needed(const Posed& posed, double first_time, double peak_speed, int cells) {
  // Where all is still or dry, the waves set no limit, and a long step would pass over the forcing.
  constexpr double fewest_forced_steps = 100;
  constexpr double least_share_of_driven_speed = 0.25;
  const TimeSettings& time = posed.run.time;
  const Problem& problem = posed.problem;
  const double duration = time.end - first_time;
  // Room for overshoots, and for what a look ahead misses.
  const double margin = problem.components == 1 ? 1.01 : 1.03;
  const double speed = std::max(peak_speed, least_share_of_driven_speed * problem.driven_speed);
  const double for_contacts = posed.is_adaptive()
                                  ? steps_for_contacts(posed, time.end) * (duration / time.end)
                                  : steps_for_contacts(posed, duration);
  return std::ceil(std::max({margin * problem.cfl(speed, duration, cells) / time.cfl,
                             for_contacts * (static_cast<double>(cells) / problem.cells),
                             problem.is_forced() ? fewest_forced_steps * (duration / time.end) : 0, 1.0}));
}

TimeGrid choose_time_grid(const Posed& posed, std::int64_t first_step, double first_time, double peak_speed) {
  const TimeSettings& time = posed.run.time;
  if (time.steps) return {first_step, first_time, *time.steps, time.end};
  const double steps = steps_needed(posed, first_time, peak_speed, posed.run.domain.cells);
  if (!(steps <= most_grid_steps)) {
    throw InputError(fmt::format(
        "{}: time.end: reaching {:g} at a CFL number of {:g} takes {:.3g} steps; at most 2^53 are allowed",
        posed.run.source, time.end, time.cfl, steps));
  }
  return {first_step, first_time, first_step + static_cast<std::int64_t>(steps), time.end};
}

double allowed_speed(const Posed& posed, const TimeGrid& grid) {
  const double at_rest = posed.cfl(0, grid.step_size());
  return (posed.run.time.cfl - at_rest) / (posed.cfl(1, grid.step_size()) - at_rest);
}

double speed_for_restart(const Posed& posed, const TimeGrid& grid, int restarts) {
  return allowed_speed(posed, grid) * std::pow(1.02, restarts * restarts);
}

/// Short enough for prompt progress, interruption and checkpoints; long enough to hide their cost.
std::int64_t stepping_window(const Problem& problem) {
  constexpr double values_per_window = 4e6;
  constexpr double fewest_steps = 64;
  return static_cast<std::int64_t>(
      std::max(fewest_steps, values_per_window / problem.components / problem.grid().all_cells()));
}

TimeGrid resumed_time_grid(const Posed& posed, const Snapshot& snapshot, double peak_speed) {
  const Case& run = posed.run;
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
  return choose_time_grid(posed, snapshot.step, done, peak_speed);
}

std::int64_t frames_at_once(const Model& model, std::int64_t frames) {
  constexpr std::int64_t most_bytes = std::int64_t{2} << 20;
  // Of all ranks in space, so that their count changes no frame.
  const std::int64_t level_bytes = std::int64_t{model.problem().components} *
                                   model.problem().grid().all_cells() * bytes_of(model.space().precision());
  return std::min(frames, std::max<std::int64_t>(1, most_bytes / level_bytes));
}

Frame place_frame(const TimeGrid& grid, double time) {
  const double position = static_cast<double>(grid.first_step) + (time - grid.first_time) / grid.step_size();
  // A time before the grid's first has no step on it.
  if (position < static_cast<double>(grid.first_step) - 1) return {time, grid.first_step - 1, 0};
  Frame frame{time, std::min<std::int64_t>(std::llround(position), grid.steps), 0};
  const double beyond = time - grid.time(frame.step);
  if (std::abs(beyond) > 4 * std::numeric_limits<double>::epsilon() * time) {
    if (beyond < 0) --frame.step;
    frame.step_share = (time - grid.time(frame.step)) / grid.step_size();
  }
  return frame;
}

std::vector<Frame> frames_after(const Case& run, const TimeGrid& grid, std::int64_t step) {
  std::vector<Frame> frames;
  const auto add = [&](double time) {
    const Frame frame = place_frame(grid, time);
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
