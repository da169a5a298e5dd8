#include "mgrit/fas_strategy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/names.hpp"
#include "mgrit/fas.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

/// The paper's studies converge well up to this CFL number on the coarsest level.
constexpr double coarsest_cfl_goal = 0.951;
/// A shorter coarsest level saves next to nothing, and leaves ranks without a share.
constexpr std::int64_t fewest_coarsest_steps = 16;
/// What the paper's studies need for the default tolerance while the coarsest level is stable.
constexpr int typical_iterations = 5;
constexpr double typical_gain = 20;
constexpr double longest_span = 0x1p53;

struct Variant {
  const char* name;
  Matching matching;
  bool coarsens_space;
};

template <class T>
const T& last_repeats(const std::vector<T>& values, std::size_t index, const T& fallback) {
  return values.empty() ? fallback : values[std::min(index, values.size() - 1)];
}

class FasStrategy final : public Strategy {
 public:
  FasStrategy(const Task& task, const Variant& variant)
      : run_(task.run),
        model_(task.model),
        variant_(variant),
        fine_cfl_(task.fine_cfl),
        steps_(task.window_steps) {
    refuse_mismatches();
    levels_.push_back({run_.scheme, run_.domain.cells, task.step_size});
    const std::optional<int> asked = run_.solver.levels;
    while (!asked || static_cast<int>(levels_.size()) < *asked) {
      const StepperSettings next = next_level();
      if (!asked && !is_worthwhile(next)) break;
      if (next.cells < fewest_cells(next.scheme)) {
        refuse("solver.levels", fmt::format("level {} would have {} cells, and {} needs {}", levels_.size(),
                                            next.cells, describe(next.scheme), fewest_cells(next.scheme)));
      }
      require_bands(next);
      levels_.push_back(next);
    }
  }

  Chunking chunking() const override {
    const std::int64_t chunk = levels_.size() > 1 ? levels_[1].span : 1;
    return {chunk, levels_.back().span / chunk, false};
  }

  std::vector<LevelPlan> coarse_levels() const override {
    std::vector<LevelPlan> plans;
    for (std::size_t l = 1; l < levels_.size(); ++l) {
      const StepperSettings& level = levels_[l];
      LevelPlan& plan = plans.emplace_back();
      plan.span = level.span;
      plan.cells = level.cells;
      plan.description = variant_.matching == Matching::none ? describe(level.scheme) : variant_.name;
      plan.cfl = cfl_of(level);
      plan.scheme = level.scheme;
    }
    return plans;
  }

  InitialGuess initial_guess() const override {
    return run_.solver.initial_guess == InitialGuess::automatic ? InitialGuess::coarse
                                                                : run_.solver.initial_guess;
  }

  Forecast forecast() const override {
    const bool converges = levels_.size() > 1 && cfl_of(levels_.back()) <= 1 && !variant_.coarsens_space;
    Forecast forecast;
    forecast.iterations = converges ? typical_iterations : run_.solver.max_iterations;
    forecast.gain_per_iteration = converges ? typical_gain : 1;
    forecast.cycle = v_cycle(0);
    for (std::size_t l = 1; run_.solver.cycle == Cycle::f && l < levels_.size(); ++l) {
      forecast.cycle.add(v_cycle(l));
      forecast.cycle.push_back({work_of(l - 1), factor_of(l - 1) * charge_of(l - 1)});
    }
    // The guess finds each node of level 1 in one step, and is then relaxed.
    forecast.start.push_back({work_of(0) + (levels_.size() > 1 ? work_of(1) : 0), v_cycle(0).depth()});
    return forecast;
  }

  std::int64_t bytes(const Slab& slab) const override { return FasIteration::bytes(model_, levels_, slab); }

  std::unique_ptr<Iteration> make_iteration(const Slab& slab, const Communicator& communicator,
                                            Effort& effort) const override {
    return std::make_unique<FasIteration>(model_, levels_, run_.solver, slab, communicator, effort);
  }

 private:
  [[noreturn]] void refuse(const std::string& key, const std::string& reason) const {
    throw InputError(fmt::format("{}: {}: {}", run_.source, key, reason));
  }

  void require_bands(const StepperSettings& level) const {
    const int ranks = model_.problem().peers().size();
    const int lines = model_.problem().grid(level.cells).ny;
    if (ranks == 1 || lines >= thinnest_band * ranks) return;
    refuse("solver.space_ranks",
           fmt::format("level {} would have {} cells along y, and each of {} ranks needs {}", levels_.size(),
                       lines, ranks, thinnest_band));
  }

  void refuse_mismatches() const {
    const SolverSettings& solver = run_.solver;
    if (solver.initial_guess == InitialGuess::cascade || solver.guess_cells) {
      refuse(
          solver.guess_cells ? "solver.guess_cells" : "solver.initial_guess",
          fmt::format("the cascade guess goes with the characteristic coarse operator; with {}, the guess is "
                      "coarse, constant or sequential",
                      variant_.name));
    }
    if (variant_.matching == Matching::none) return;
    if (run_.scheme.flux != classic_flux_name) {
      refuse("solver.coarse_operator", fmt::format("{} imitates the flux {}, but scheme.flux is {}",
                                                   variant_.name, classic_flux_name, run_.scheme.flux));
    }
    if (model_.problem().is_forced()) {
      refuse("solver.coarse_operator",
             fmt::format(
                 "{} knows no driven ends, sources, friction, viscosity or curved geometry; use rediscretize",
                 variant_.name));
    }
    if (!solver.coarse_schemes.empty()) {
      refuse("solver.coarse_schemes",
             fmt::format("{} has no scheme to change; use rediscretize", variant_.name));
    }
  }

  StepperSettings next_level() const {
    const std::size_t index = levels_.size() - 1;
    const int factor = last_repeats(run_.solver.coarsening, index, 2);
    StepperSettings next = levels_.back();
    if (static_cast<double>(next.span) * factor > longest_span) {
      refuse("solver.levels",
             fmt::format("a step of level {} would span more than 2^53 fine steps", index + 1));
    }
    next.scheme = last_repeats(run_.solver.coarse_schemes, index, run_.scheme);
    next.span *= factor;
    next.matching = variant_.matching;
    if (variant_.coarsens_space) next.cells /= factor;
    return next;
  }

  bool is_worthwhile(const StepperSettings& next) const {
    const bool first = levels_.size() == 1;
    // More levels in space only converge more slowly.
    if (variant_.coarsens_space) return first;
    // A list of factors asks for that many levels. They are built even if unstable, with a warning.
    if (levels_.size() <= run_.solver.coarsening.size()) return true;
    return cfl_of(next) <= coarsest_cfl_goal && (first || steps_ / next.span >= fewest_coarsest_steps);
  }

  double cfl_of(const StepperSettings& level) const {
    return fine_cfl_ * static_cast<double>(level.span) * level.cells / run_.domain.cells;
  }

  double steps_of(std::size_t l) const {
    return std::floor(static_cast<double>(steps_) / static_cast<double>(levels_[l].span));
  }
  double charge_of(std::size_t l) const { return step_charge(model_.problem(), run_.scheme, levels_[l]); }
  double work_of(std::size_t l) const {
    return charge_of(l) * steps_of(l) * model_.problem().grid_share(levels_[l].cells);
  }
  double factor_of(std::size_t l) const {
    return static_cast<double>(levels_[l + 1].span) / static_cast<double>(levels_[l].span);
  }

  Parts v_cycle(std::size_t top) const {
    const Relaxation relaxation = run_.solver.relaxation;
    const double sweeps = relaxation == Relaxation::f ? 1 : (relaxation == Relaxation::fcf ? 2 : 3);
    const std::size_t coarsest = levels_.size() - 1;
    const Charges charges = charges_for(model_.problem(), run_.scheme);
    Parts parts;
    parts.push_back(
        {work_of(coarsest), steps_of(coarsest) * charge_of(coarsest), variant_.matching == Matching::none});
    for (std::size_t l = top; l < coarsest; ++l) {
      const double f_points = l > 0 ? factor_of(l) - 1 : 0;
      const double traffic =
          steps_of(l + 1) * ((sweeps + 1) * charges.item + 2 * charges.pass + (l == 0 ? charges.norm : 0));
      parts.push_back({work_of(l) * (sweeps + f_points / factor_of(l)) + work_of(l + 1) + traffic,
                       (sweeps * factor_of(l) + f_points) * charge_of(l) + charge_of(l + 1)});
    }
    return parts;
  }

  const Case& run_;
  const Model& model_;
  Variant variant_;
  double fine_cfl_;
  std::int64_t steps_;
  std::vector<StepperSettings> levels_;
};

}  // namespace

std::unique_ptr<Strategy> plan_rediscretize(const Task& task) {
  return std::make_unique<FasStrategy>(task, Variant{"rediscretize", Matching::none, false});
}

std::unique_ptr<Strategy> plan_matched0(const Task& task) {
  return std::make_unique<FasStrategy>(task, Variant{"matched0", Matching::zeroth, false});
}

std::unique_ptr<Strategy> plan_matched1(const Task& task) {
  return std::make_unique<FasStrategy>(task, Variant{"matched1", Matching::first, false});
}

std::unique_ptr<Strategy> plan_space_time(const Task& task) {
  return std::make_unique<FasStrategy>(task, Variant{"space_time", Matching::none, true});
}

}  // namespace chronoflux
