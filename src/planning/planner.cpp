#include "planning/planner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/names.hpp"
#include "mgrit/comparison.hpp"
#include "mgrit/scheme_error.hpp"
#include "planning/coarse_operators.hpp"
#include "planning/single_precision.hpp"
#include "planning/stability.hpp"
#include "planning/time_grid.hpp"
#include "planning/warnings.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

/// Enough to fill any one device.
constexpr std::int64_t plenty_of_chunks = 1 << 16;

class Planner {
 public:
  Planner(const Setup& setup, const Snapshot& snapshot, double peak_speed, const Communicator& communicator,
          std::int64_t most_window)
      : setup_(setup),
        run_(setup.run),
        snapshot_(snapshot),
        communicator_(communicator),
        fine_(setup.fine_settings(snapshot.grid.step_size())),
        peak_speed_(peak_speed),
        steps_(setup.is_adaptive() ? std::min(most_window, snapshot.grid.steps - snapshot.grid.first_step)
                                   : snapshot.grid.steps),
        row_bytes_(static_cast<double>(setup.model->level_bytes())),
        // Ranks may see different machines, and must still decide alike.
        room_(communicator.min(setup.available.kernels > 0 ? setup.available.kernels : setup.available.host)),
        teams_per_rank_(communicator.min(std::round(setup.model->concurrency(fine_, plenty_of_chunks)))),
        teams_per_step_(communicator.min(setup.model->concurrency(fine_, 1))) {}

  Schedule decide() {
    Plan& plan = schedule_.plan;
    plan.variables = setup_.equation.conserved;
    plan.grid = snapshot_.grid;
    plan.is_adaptive = setup_.is_adaptive();
    plan.space_ranks = communicator_.in_space().size();
    if (!plan.is_adaptive) require_signal_above_rounding(setup_, plan.grid);
    if (plan.is_adaptive && !run_.output.times && run_.output.frames > most_frames) {
      throw InputError(
          fmt::format("{}: output.frames: {} is too many; with adaptive steps, at most {} are allowed",
                      run_.source, run_.output.frames, most_frames));
    }
    schedule_.frames = frames_after(run_, plan.grid, snapshot_.step);
    plan.frames =
        std::max<std::int64_t>(1, snapshot_.frames) + static_cast<std::int64_t>(schedule_.frames.size());

    const Method asked = snapshot_.window > 0 ? snapshot_.method : run_.solver.method;
    if (snapshot_.window > 0 && run_.solver.method == Method::automatic)
      plan.reason = "the resumed run began with it";
    if (asked != Method::sequential) plan_mgrit(asked == Method::automatic);
    if (!schedule_.strategy) plan.window = fixed_window().value_or(stepping_window(setup_.problem));
    if (!plan.is_adaptive) plan.window = std::min(plan.window, plan.grid.steps);

    add_level({1, run_.domain.cells, describe(run_.scheme), fine_cfl(), run_.scheme});
    if (schedule_.strategy) {
      for (const LevelPlan& level : schedule_.strategy->coarse_levels()) add_level(level);
    }
    for (const auto& warning :
         {epsilon_warning(setup_), contact_warning(setup_, plan.grid), frames_warning(run_)}) {
      if (warning) plan.warnings.push_back(*warning);
    }
    check_memory();
    return std::move(schedule_);
  }

 private:
  double fine_cfl() const { return setup_.cfl(peak_speed_, fine_.fine_step_size); }

  std::optional<std::int64_t> fixed_window() const {
    return snapshot_.window > 0 && !setup_.is_adaptive() ? snapshot_.window : run_.solver.window;
  }

  double mgrit_bytes(const Strategy& strategy, std::int64_t window, int rank, int ranks) const {
    const Slab slab = slab_of(window, strategy.chunking(), rank, ranks);
    if (slab.is_empty()) return 0;
    const std::int64_t probe =
        run_.solver.stops_at_scheme_error() ? SchemeErrorProbe::bytes(*setup_.model, fine_) : 0;
    return static_cast<double>(strategy.bytes(slab) + probe) +
           (run_.solver.compare_sequential ? Comparison::bytes(*setup_.model, slab) : 0);
  }

  /// The window is sized for one rank, so that the rank count does not change the iterates.
  ChosenOperator plan_windows(std::int64_t& window) const {
    constexpr double usual_budget = 0x1p30;
    constexpr double fewest_rows = 512;
    constexpr std::int64_t shortest_window = 16;
    constexpr std::int64_t longest_window = std::int64_t{1} << 24;
    const double budget = std::min(
        std::max(usual_budget / communicator_.in_space().size(), fewest_rows * row_bytes_), 0.5 * room_);
    const std::int64_t steps = steps_;
    for (std::int64_t windows = (steps - 1) / longest_window + 1;; windows += (windows + 3) / 4) {
      window = std::min(fixed_window().value_or((steps - 1) / windows + 1), steps);
      ChosenOperator chosen =
          choose_operator({run_, setup_.equation, *setup_.model, fine_.fine_step_size, fine_cfl(), window});
      if (fixed_window() || window <= shortest_window || chosen.strategy->coarse_levels().empty() ||
          mgrit_bytes(*chosen.strategy, window, 0, 1) <= budget) {
        return chosen;
      }
    }
  }

  void plan_mgrit(bool only_if_faster) {
    // A cycle's two dozen launches and its waits take about as long as so many small steps. The set-up and
    // the guess have as many as several cycles.
    constexpr double cycle_overhead = 20;
    constexpr double start_in_cycles = 6;
    Plan& plan = schedule_.plan;
    std::int64_t window = 0;
    ChosenOperator chosen = plan_windows(window);
    if (chosen.strategy->coarse_levels().empty()) {
      plan.reason = run_.solver.levels
                        ? "MGRIT on one level is sequential stepping"
                        : fmt::format("at a CFL number of {:.2g}, {} has no stable coarse level", fine_cfl(),
                                      chosen.name);
      if (!only_if_faster && !run_.solver.levels) {
        plan.warnings.push_back("stepping sequentially, because " + plan.reason +
                                "; for MGRIT, take more steps or set solver.levels");
      }
      return;
    }
    const Forecast forecast = chosen.strategy->forecast();
    const Parts whole = forecast.whole();
    const auto steps = static_cast<double>(window);
    const double teams =
        teams_per_rank_ * slab_of(window, chosen.strategy->chunking(), 0, communicator_.size()).working_ranks;
    const Pace pace{teams_per_step_, teams_per_step_ / teams};
    if (only_if_faster) {
      const double time = whole.time(pace) + (forecast.iterations + start_in_cycles) * cycle_overhead;
      plan.reason = fmt::format(
          "MGRIT with {} would do about {:.1f} times the work on a critical path {:.2g} times as long; with "
          "{:.0f} chunk{} at a time here, that forecasts {:.2g} times the time of sequential stepping",
          chosen.name, whole.work() / steps, whole.depth() / steps, teams, teams == 1 ? "" : "s",
          time / steps);
      // If it needs more iterations than forecast, its patience ends it.
      if (time > steps) return;
    }
    if (run_.solver.method == Method::automatic && run_.solver.fallback)
      schedule_.patience =
          Patience{(forecast.cycle.time(pace) + cycle_overhead) / steps, forecast.gain_per_iteration};
    plan.method = Method::mgrit;
    plan.coarse_operator = chosen.name;
    plan.initial_guess = chosen.strategy->initial_guess();
    plan.window = window;
    plan.predicted_work_ratio = whole.work() / steps;
    plan.predicted_critical_path_speedup = steps / whole.depth();
    schedule_.strategy = std::move(chosen.strategy);
  }

  void add_level(const LevelPlan& level) {
    Plan& plan = schedule_.plan;
    const auto warning =
        level.scheme ? cfl_warning(plan.levels.size(), level.cfl, stable_cfl(*level.scheme)) : std::nullopt;
    if (warning) plan.warnings.push_back(*warning);
    if (!schedule_.instability) schedule_.instability = warning;
    if (level.scheme && !plan.levels.empty()) schedule_.has_coarse_steppers = true;
    const std::int64_t steps = schedule_.strategy ? plan.window : plan.grid.steps;
    plan.levels.push_back({steps / level.span, level.span, level.cells, level.cfl, level.description,
                           setup_.problem.plane ? setup_.problem.grid(level.cells).ny : 0});
  }

  void check_memory() {
    Plan& plan = schedule_.plan;
    // Besides the stepping's own, the kernels hold the initial state and the window's start.
    const StepperSettings stepping = schedule_.strategy ? fine_ : for_one_item(fine_);
    MemoryNeed need{host_bytes(run_, setup_.problem.components, setup_.problem.grid().own_cells()),
                    static_cast<double>(FineStepping::bytes(*setup_.model, stepping)) +
                        (setup_.keeps_initial() ? 2 : 1) * row_bytes_};
    // Sequential stepping needs no more rows for frames that come one at a time.
    const auto frames = static_cast<double>(
        frames_at_once(*setup_.model, static_cast<std::int64_t>(schedule_.frames.size())));
    if (schedule_.strategy || frames > 1) {
      need.kernels += 2 * frames * row_bytes_;
      need.host += 2 * frames * row_bytes_;
    }
    if (schedule_.strategy) {
      // The first rank has the most whole groups of chunks, and the last has the remainder.
      const int ranks = communicator_.size();
      const int last = slab_of(plan.window, schedule_.strategy->chunking(), 0, ranks).working_ranks - 1;
      need.kernels += std::max(mgrit_bytes(*schedule_.strategy, plan.window, 0, ranks),
                               mgrit_bytes(*schedule_.strategy, plan.window, last, ranks));
    }
    require_memory(run_, need, setup_.available,
                   schedule_.strategy ? "lower solver.window or domain.cells, or use more machines"
                                      : (setup_.problem.plane ? "lower domain.cells, or use more machines"
                                                              : "lower domain.cells"));
    plan.memory_bytes = std::llround(program_bytes(communicator_) + need.host + need.kernels);
  }

  const Setup& setup_;
  const Case& run_;
  const Snapshot& snapshot_;
  const Communicator& communicator_;
  StepperSettings fine_;
  double peak_speed_;
  std::int64_t steps_;  ///< That the windows are cut from.
  double row_bytes_;
  double room_;
  double teams_per_rank_;
  double teams_per_step_;
  Schedule schedule_;
};

}  // namespace

Schedule make_schedule(const Setup& setup, const Snapshot& snapshot, double peak_speed,
                       const Communicator& communicator, std::int64_t most_window) {
  Planner planner(setup, snapshot, peak_speed, communicator, most_window);
  Schedule schedule;
  communicator.together([&] { schedule = planner.decide(); });
  return schedule;
}

}  // namespace chronoflux
