// reference.json holds histories from an independent implementation of the plain two-level method.

#include <gtest/gtest.h>

#include <cmath>
#include <fstream>
#include <nlohmann/json.hpp>

#include "case/read_case.hpp"
#include "characteristic/strategy.hpp"
#include "driver/solve.hpp"
#include "kernels/interface/device_array.hpp"
#include "planning/registry.hpp"
#include "planning/setup.hpp"

namespace chronoflux {
namespace {

nlohmann::json references() {
  return nlohmann::json::parse(std::ifstream(CHRONOFLUX_SOURCE_DIR "/tests/characteristic/reference.json"));
}

Case case_of(const nlohmann::json& entry) {
  return parse_case(entry["case"].dump(), entry["name"], ".", {}, catalog());
}

/// Without settling steps, a leaning filter, filtered residuals, skipping or the shorter cascade.
Design plain_design(const Task& task) {
  Design design = choose_design(task);
  design.settling_steps = 0;
  design.sample_every = 4;
  design.taps = 12;
  design.filter = {1.1, 0.5, 0, 1e30};
  design.filters_residuals = false;
  design.skips_converged = false;
  design.sharpening_steps = design.coarse_sharpening_steps = std::min(16, task.run.solver.coarsening[0]);
  return design;
}

/// Every time level of the chunks that start at `points`.
RowArray all_levels(Stepper& stepper, Rows points, std::int64_t chunks, std::int64_t steps) {
  RowArray levels("levels", {chunks * steps + 1, points.stride});
  Advance batch;
  batch.from = points;
  batch.chunks = chunks;
  batch.steps = steps;
  batch.trail = {levels.from(1), steps};
  stepper.advance(batch);
  copy_rows(levels.rows().every(steps), points, {chunks, points.stride});
  return levels;
}

TEST(CharacteristicReference, ThePlainMethodHasTheSameHistories) {
  start_kernels();
  const Communicator alone;
  for (const nlohmann::json& entry : references()) {
    SCOPED_TRACE(entry["name"].get<std::string>());
    const Case run = case_of(entry);
    const chronoflux::Setup setup(run, alone);
    const std::int64_t steps = run.time.steps.value_or(0);
    const Problem& problem = setup.model->problem();
    const std::int64_t width = problem.width();
    const Task task{run, setup.equation, *setup.model, run.time.end / static_cast<double>(steps), 0.8, steps};
    const Design design = plain_design(task);
    const auto strategy = make_characteristic_strategy(task, design);
    const Slab slab = slab_of(steps, strategy->chunking(), 0, 1);
    Effort effort;
    const auto iteration = strategy->make_iteration(slab, alone, effort);

    const DeviceArray<double> start("start", setup.initial);
    const auto stepper = setup.model->make_stepper(design.fine);
    const RowArray exact = all_levels(*stepper, {start.data(), width}, 1, steps);
    Residuals distances(problem, steps + 1);
    const auto squares_between = [&](Rows a, Rows b) {
      distances.measure(a, b, 0, steps + 1);
      return squares_in_case_units(distances.total(), problem.units);
    };
    const double per_defect = 1 / (static_cast<double>(slab.chunks) * std::pow(setup.initial_norm, 2));
    const double per_error = 1 / squares_between(exact.rows(), {});

    iteration->guess({start.data(), width}, false);
    for (const nlohmann::json& row : entry["history"]) {
      if (row["iteration"] > 0) iteration->correct(Allowance(problem.components));
      iteration->relax();
      const double residual =
          std::sqrt(squares_in_case_units(iteration->residuals().total(), problem.units) * per_defect);
      const RowArray levels = all_levels(*stepper, iteration->points(), slab.chunks + 1, slab.chunk_steps);
      const double error = std::sqrt(squares_between(levels.rows(), exact.rows()) * per_error);
      EXPECT_NEAR(residual / row["residual"].get<double>(), 1, 1e-4) << row;
      EXPECT_NEAR(error / row["error"].get<double>(), 1, 1e-4) << row;
    }
  }
}

TEST(CharacteristicReference, TheDefaultMethodNeedsNoMoreIterations) {
  for (const nlohmann::json& entry : references()) {
    SCOPED_TRACE(entry["name"].get<std::string>());
    const Result result = solve(case_of(entry));
    ASSERT_EQ(result.status, Status::converged);
    EXPECT_LE(result.iterations, entry["iterations"].get<int>());
    EXPECT_LT(result.history.back().error, 10 * 1e-8);
  }
}

}  // namespace
}  // namespace chronoflux
