#include "windows/scheme_tolerance.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

// The constants were fitted to 189 problems of all built-in laws, on 128 to 2,048 cells, against runs on
// twice the cells. The tests use other problems.

namespace chronoflux {
namespace {

/// How much more the local means of the residuals count than the residuals do. They add up along the run,
/// though shocks swallow a part.
double residual_growth(double chunks, double cells_crossed_in_chunk) {
  constexpr double usual_crossing = 38;
  // Short chunks leave alike residuals, which add up more fully.
  const double shortness = std::sqrt(std::max(1.0, usual_crossing / cells_crossed_in_chunk));
  return 0.7 * std::pow(chunks, 0.75) * shortness;
}

/// 0 if a local error sits in a few cells, as at a jump, and 1 if it is spread, as in smooth flow.
double smoothness_share(const Difference& error, double cells_along_jump) {
  constexpr double jump_cells = 8;
  constexpr double smooth_cells = 48;
  const double cells =
      error.squares > 0 ? error.magnitudes * error.magnitudes / error.squares / cells_along_jump : 0;
  return std::clamp((cells - jump_cells) / (smooth_cells - jump_cells), 0.0, 1.0);
}

}  // namespace

SchemeTolerance::SchemeTolerance(const RunContext& context, const Slab& slab, Iteration* iteration,
                                 FineStepping& stepping)
    : context_(context), slab_(slab), iteration_(iteration), stepping_(stepping) {
  if (iteration == nullptr) return;
  const Setup& setup = context.setup;
  probe_ = std::make_unique<SchemeErrorProbe>(*setup.model, setup.fine_settings(stepping.step_size()),
                                              context.schedule.plan.levels[0].cfl, slab,
                                              iteration->kept_states().every, stepping.stepper());
}

Allowance SchemeTolerance::allowance(const Differences& residuals, double peak_speed, StepCount& count) {
  const Problem& problem = context_.setup.model->problem();
  const int half_cells = problem.grid(std::max(1, problem.cells / 2)).all_cells();
  const double chunks = std::max(1.0, static_cast<double>(slab_.window_chunks));
  if (!is_settled_) {
    local_errors_ =
        probe_ ? probe_->measure(*iteration_, stepping_.time_of(0), count) : total_of({}, problem.components);
    local_errors_ = total_over_ranks(local_errors_, context_.communicator);
    probe_steps_ = context_.communicator.max(probe_ ? static_cast<double>(probe_->steps()) : 0);
    // An iterate that is further off than that may have other errors than the solution has.
    is_settled_ = true;
    for (int k = 0; k < problem.components; ++k) {
      const double rounding = 100 * last_place(problem.precision) * problem.survey.sizes[k];
      is_settled_ = is_settled_ && residuals[k].magnitudes / chunks / problem.grid().all_cells() <=
                                       local_errors_[k].magnitudes / half_cells + rounding;
    }
  }
  const Plan& plan = context_.schedule.plan;
  const auto chunk_steps = static_cast<double>(slab_.chunk_steps);
  // A guess errs in the same way from chunk to chunk.
  constexpr double growth_of_guess = 1.5;
  const double growth = (std::exchange(is_guess_, false) ? growth_of_guess : 1) *
                        residual_growth(std::max(1.0, static_cast<double>(plan.grid.steps) / chunk_steps),
                                        chunk_steps * plan.levels[0].cfl);
  // An iterate's ripples must not make the run begin again with more steps than stepping would take.
  constexpr double share_when_too_fast = 1.0 / 64;
  const TimeSettings& time = context_.setup.run.time;
  const bool is_too_fast = !time.steps && context_.setup.cfl(context_.communicator.max(peak_speed),
                                                             stepping_.step_size()) > time.cfl;
  constexpr double usual_share = 0.5;
  const double share = is_too_fast ? share_when_too_fast : usual_share;
  std::vector<double> allowed;
  for (const Difference& error : local_errors_)
    allowed.push_back(std::isfinite(error.magnitudes) ? share * error.magnitudes / half_cells : 0);
  return {problem, allowed, growth, slab_, residuals};
}

std::vector<double> SchemeTolerance::error_estimate() const {
  // In smooth flow, the difference from half the cells is 7 times that from twice the cells at third order,
  // and errors grow with time, so that their mean is half of the last. A jump's error hardly grows.
  constexpr double smooth_share_of_sum = 1.0 / 14;
  const Problem& problem = context_.setup.model->problem();
  const auto steps = static_cast<double>(slab_.window_steps);
  const double share_of_run = steps / static_cast<double>(context_.schedule.plan.grid.steps);
  const int half_cells = problem.grid(std::max(1, problem.cells / 2)).all_cells();
  constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
  std::vector<double> estimate;
  if (probe_steps_ == 0) {
    // A short last window has little to add to the others.
    estimate.assign(problem.components, slab_.window_steps < context_.schedule.plan.window ? 0 : unknown);
    return estimate;
  }
  for (const Difference& error : local_errors_) {
    const double smooth = smoothness_share(error, problem.plane ? std::sqrt(half_cells) : 1);
    const double factor = (1 - smooth) * share_of_run + smooth * smooth_share_of_sum * steps / probe_steps_;
    estimate.push_back(is_settled_ ? factor * error.magnitudes / half_cells : unknown);
  }
  return context_.setup.in_case_units(estimate);
}

}  // namespace chronoflux
