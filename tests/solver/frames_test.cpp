#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

#include "tests/support/runs.hpp"

namespace chronoflux::runs {
namespace {

const std::vector<Settings> methods{
    {},
    {"solver.window=5"},
    mgrit + Settings{"solver.levels=3", "solver.window=24"},
    mgrit + Settings{"solver.coarse_operator=characteristic", "solver.coarsening=7"},
    mgrit + Settings{"solver.max_iterations=0", "solver.fallback=true"}};

TEST(Frames, AreAtTheTimesAskedForAndHoldTheStateThen) {
  const std::vector<double> times{0, 1e-9, 0.001, 0.002, 0.0078125, 0.1, 0.249};
  const Settings problem{"domain.cells=64", "output.times=[0.001, 1e-9, 0.002, 0.0078125, 0.1, 0.249]"};
  for (const Settings& method : methods) {
    Frames frames;
    const Result result = run(wave("advection"), problem + method, &frames);
    ASSERT_EQ(frames.times, times);
    EXPECT_EQ(result.plan.frames, 7);
    for (std::size_t k = 0; k < times.size(); ++k) {
      const double pi = std::acos(-1.0);
      std::vector<double> exact = result.x;
      for (double& x : exact) x = std::sin(2 * pi * (x - times[k])) * std::sin(pi / 64) / (pi / 64);
      // The scheme's own error is 1e-6, and the nearest step would be 1e-2 away.
      EXPECT_LT(largest_difference(frames.states[k], exact), 1e-5) << times[k];
    }
  }
}

TEST(Frames, AreAsManyAsAskedForAndLeaveTheRunAlone) {
  for (const Settings& method : methods) {
    const Result bare = run(wave("euler"), method + Settings{"output.frames=0"});
    for (const int count : {3, 200}) {
      Frames frames;
      const Result result =
          run(wave("euler"), method + Settings{fmt::format("output.frames={}", count)}, &frames);
      EXPECT_EQ(result.final_state, bare.final_state);
      ASSERT_EQ(frames.times.size(), count + 1U);
      for (int k = 0; k <= count; ++k) EXPECT_DOUBLE_EQ(frames.times[k], 0.25 * k / count);
      EXPECT_EQ(frames.states.back(), result.final_state);
    }
  }
}

TEST(Frames, OfClassicLaxFriedrichsLieBetweenItsSteps) {
  Frames frames;
  run(wave("burgers"), {"scheme.flux=classic_lax_friedrichs", "output.frames=128"}, &frames);
  std::vector<double> middle = frames.states.at(2);
  for (std::size_t i = 0; i < middle.size(); ++i) middle[i] = 0.5 * (middle[i] + frames.states[0][i]);
  EXPECT_LT(largest_difference(frames.states[1], middle), 1e-15);
}

TEST(Frames, PastTheLimitMeanEveryStep) {
  const Plan plan = plan_run(parse_case(wave("burgers"), {"output.frames=1e9"}));
  EXPECT_EQ(plan.frames, 65);
  EXPECT_EQ(plan.warnings.size(), 1U);
}

}  // namespace
}  // namespace chronoflux::runs
