// tolerance: "discretization", against runs on twice the cells. The rule's constants were fitted to other
// problems.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "tests/support/random.hpp"
#include "tests/support/units.hpp"

namespace chronoflux::runs {
namespace {

const Settings to_scheme_error{"solver.method=mgrit", "solver.tolerance=discretization"};

/// The mean absolute difference of a variable over the frames after the first. `other` may have twice the
/// cells.
double distance(const Frames& frames, const Frames& other, std::size_t variable, std::size_t cells) {
  const std::size_t factor = other.states[0].size() / frames.states[0].size();
  double sum = 0;
  for (std::size_t n = 1; n < frames.states.size(); ++n) {
    for (std::size_t i = variable * cells; i < (variable + 1) * cells; ++i) {
      const double mean = (other.states.at(n)[factor * i] + other.states[n][factor * i + factor - 1]) / 2;
      sum += std::abs(frames.states[n][i] - mean);
    }
  }
  return sum / static_cast<double>(cells * (frames.states.size() - 1));
}

struct Outcome {
  Result result;
  double share_of_error = 0;  ///< The worst variable's distance from stepping, over the scheme's own error.
  double estimate_over_error = 0;
};

Outcome solve_and_compare(const std::string& equation, const Settings& problem, int cells,
                          const Settings& solver) {
  const auto on = [&](int count) {
    return problem + Settings{fmt::format("domain.cells={}", count), "output.frames=8"};
  };
  Frames found;
  Frames stepped;
  Frames finer;
  Outcome outcome{run(wave(equation), on(cells) + to_scheme_error + solver, &found)};
  if (!outcome.result.succeeded()) ADD_FAILURE() << outcome.result.message;
  run(wave(equation), on(cells), &stepped);
  run(wave(equation), on(2 * cells), &finer);
  for (std::size_t k = 0; k < outcome.result.plan.variables.size(); ++k) {
    outcome.share_of_error = std::max(
        outcome.share_of_error, distance(found, stepped, k, cells) / distance(stepped, finer, k, cells));
  }
  outcome.estimate_over_error =
      outcome.result.discretization_error.at(0) / distance(stepped, finer, 0, cells);
  return outcome;
}

TEST(SchemeError, BoundsTheDistanceFromSteppingOnRandomProblemsInAnyUnits) {
  constexpr int trials = 40;
  Random random(1414);
  const auto profile = [&](double mean, double size, bool jumps) {
    std::string formula = fmt::format("{}", mean);
    for (int mode = 1; mode <= 3; ++mode) {
      const double amplitude = size * random.between(0, 0.3) / mode;
      formula += fmt::format(" + {}*sin({}*pi*X + {})", amplitude, 2 * mode, random.between(0, 6));
    }
    return formula + fmt::format(" + {}*(abs(X - 0.5) < 0.2)", jumps ? size * random.between(0.1, 0.4) : 0);
  };
  int below = 0;
  int early = 0;
  int well_estimated = 0;
  for (int trial = 0; trial < trials; ++trial) {
    const std::string& equation = paper_equations[trial % 3];
    const bool jumps = random.below(2) == 0;
    const double size = random.power_of_ten(-1.5, 0);
    const std::vector<std::string> all{profile(1, size, jumps), profile(0.1, size / 2, false),
                                       profile(1, size, jumps)};
    const Scales scales{random.power_of_ten(-6, 6), random.power_of_ten(-6, 6), random.power_of_ten(-6, 6)};
    Settings problem =
        in_units(equation, {all.begin(), all.begin() + trial % 3 + 1}, random.between(0.3, 1), scales);
    if (trial % 3 > 0) problem.push_back("domain.boundary=" + random.pick({"periodic", "wall"}));
    Settings solver{"solver.coarse_operator=characteristic"};
    int cells = 150 + random.below(150);
    if (trial % 5 == 4) {
      problem = problem + Settings{"time.cfl=0.2"};
      solver = {"solver.coarse_operator=rediscretize"};
      cells /= 3;
    }
    SCOPED_TRACE(equation + ::testing::PrintToString(problem));
    const Outcome outcome = solve_and_compare(equation, problem, cells, solver);
    EXPECT_LT(outcome.share_of_error, 2);
    below += outcome.share_of_error < 1 ? 1 : 0;
    early += outcome.result.status == Status::converged && share_of_chunks(outcome.result) < 0.5 ? 1 : 0;
    well_estimated += std::abs(std::log(outcome.estimate_over_error)) < std::log(4) ? 1 : 0;
  }
  EXPECT_GE(below, 0.95 * trials);
  EXPECT_GE(early, 0.8 * trials);
  EXPECT_GE(well_estimated, 0.8 * trials);
}

TEST(SchemeError, IsReachedByTheNestedGuessWithLittleWorkOnAShortPath) {
  const Settings modes{"initial.u=0.4 + 0.4*sin(2*pi*x) + 0.3*sin(4*pi*x + 1)", "time.end=2", "time.cfl=0.8"};
  const Result result = run(wave("burgers"), modes + to_scheme_error + Settings{"domain.cells=2048"});
  EXPECT_EQ(result.status, Status::converged);
  EXPECT_LE(result.work_ratio, 3.5);
  EXPECT_GE(result.critical_path_speedup, 12);
}

TEST(SchemeError, FallsBackOnSteppingWhereItIsNotReached) {
  const Settings problem{"time.end=1", "time.cfl=0.8"};
  const Outcome outcome = solve_and_compare(
      "euler", problem, 100,
      {"solver.initial_guess=constant", "solver.max_iterations=1", "solver.tolerance=Discretisation"});
  EXPECT_EQ(outcome.result.status, Status::completed);
  EXPECT_LT(outcome.share_of_error, 1e-6);
  // Half of this grid is narrower than the stencil, so there is nothing to estimate the error with.
  const Settings tiny = problem + Settings{"domain.cells=5"};
  const Result unmeasured = run(wave("euler"), tiny + to_scheme_error);
  EXPECT_LT(largest_difference(unmeasured.final_state, run(wave("euler"), tiny).final_state), 1e-13);
  EXPECT_TRUE(std::isnan(unmeasured.discretization_error.at(0)));
}

}  // namespace
}  // namespace chronoflux::runs
