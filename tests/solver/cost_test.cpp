// What a run is charged, how ranks share it, and what `auto` makes of it.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "mgrit/forecast.hpp"
#include "mgrit/slab.hpp"
#include "mgrit/stopping.hpp"
#include "tests/support/random.hpp"
#include "tests/support/runs.hpp"

namespace chronoflux::runs {
namespace {

const Settings two_cycles = mgrit + Settings{"solver.levels=2", "solver.coarsening=4",
                                             "solver.tolerance=1e-300", "solver.max_iterations=2"};

TEST(Counts, HoldTheStepsThatRanAndChargeACheapSchemeMoreForTheRest) {
  // A guess of 16 coarse steps; three relaxations; two restrictions and coarse solves.
  constexpr double steps = (16 + 3 * 64 + 2 * (16 + 16)) / 64.0;
  constexpr double depth = (16 + 3 * 4 + 2 * (1 + 16)) / 64.0;
  const Result dear = run(wave("euler"), two_cycles + Settings{"scheme.reconstruction=weno7"});
  ASSERT_EQ(dear.status, Status::max_iterations);
  EXPECT_GT(dear.work_ratio, steps);
  EXPECT_GT(1 / dear.critical_path_speedup, depth);
  // Such a step takes over a thousand operations for each cell, and moving the cell a few dozen.
  EXPECT_LT(dear.work_ratio, 1.2 * steps);
  EXPECT_LT(1 / dear.critical_path_speedup, 1.2 * depth);
  const Result cheap =
      run(wave("burgers"), two_cycles + Settings{"scheme.reconstruction=weno1", "scheme.integrator=euler"});
  EXPECT_GT(cheap.work_ratio, 1.5 * steps);
}

TEST(Counts, AMatchedStepCostsItsSpan) {
  const auto path = [](int factor) {
    const Settings matched{"scheme.flux=classic_lax_friedrichs", "solver.coarse_operator=matched1",
                           fmt::format("solver.coarsening={}", factor), "time.end=0.02"};
    return 1 / run(wave("burgers"), two_cycles + matched).critical_path_speedup;
  };
  // Each of three coarse solves smooths the state once for every fine step of the run.
  EXPECT_GT(path(8), 2);
}

TEST(Counts, IncludeFramesAtAShortDepth) {
  const Settings problem = mgrit + Settings{"solver.coarse_operator=characteristic",
                                            "solver.tolerance=1e-6",
                                            "domain.cells=64",
                                            "time.end=4",
                                            "time.steps=400",
                                            "solver.coarsening=20"};
  const auto solve_with = [&](int frames) {
    Frames observer;
    return run(wave("burgers"), problem + Settings{fmt::format("output.frames={}", frames)}, &observer);
  };
  const Result none = solve_with(0);
  const Result some = solve_with(37);
  // Each frame but the last takes a short step, and up to seven from the last state that relaxation kept.
  EXPECT_GE(400 * (some.work_ratio - none.work_ratio), 36);
  EXPECT_LE(400 * (some.work_ratio - none.work_ratio), 36 * 8);
  EXPECT_LE(400 / some.critical_path_speedup - 400 / none.critical_path_speedup, 8 + 1e-9);
}

TEST(Counts, IncludeAPilotOnBothSides) {
  const Settings ahead{"time.end=1", "time.cfl=0.8", "domain.cells=64"};
  EXPECT_DOUBLE_EQ(run(wave("euler"), ahead).work_ratio, 1);
  // This pilot runs on the whole grid, and so brings the ratio about half of the way to 1.
  const Result result = run(wave("euler"), ahead + Settings{"solver.method=mgrit", "solver.tolerance=1"});
  const Result given = run(wave("euler"), {"time.end=1", fmt::format("time.steps={}", result.plan.grid.steps),
                                           "domain.cells=64", "solver.method=mgrit", "solver.tolerance=1"});
  EXPECT_LT(std::abs(result.work_ratio - 1), 0.6 * std::abs(given.work_ratio - 1));
}

TEST(Slabs, CoverTheWindowAndGiveEveryChunkARankIfThereAreEnough) {
  Random random(6);
  for (int trial = 0; trial < 2000; ++trial) {
    const Chunking chunking{1 + random.below(9), 1 + random.below(7), true, true};
    const std::int64_t steps = 1 + random.below(200);
    const int ranks = 1 + random.below(60);
    SCOPED_TRACE(trial);
    std::int64_t reached = 0;
    for (int rank = 0; rank < ranks; ++rank) {
      const Slab slab = slab_of(steps, chunking, rank, ranks);
      if (slab.is_empty()) continue;
      ASSERT_EQ(slab.step_of(0), reached);
      ASSERT_GT(slab.steps(), 0);
      reached += slab.steps();
      if (ranks > slab.window_chunks) {
        ASSERT_EQ(slab.relaxed_chunks(), 1);
      }
      const std::int64_t last = slab.first_chunk + slab.chunks - 1;
      ASSERT_TRUE(slab.shares_group() ? last / chunking.group == slab.first_chunk / chunking.group
                                      : slab.chunks == 0 || slab.first_chunk % chunking.group == 0);
    }
    ASSERT_EQ(reached, steps);
  }
}

TEST(Auto, ForecastsLittleGainForAnAdvectedJump) {
  const auto forecast = [](const std::string& initial) {
    return plan_run(parse_case(wave("advection"), {"solver.method=mgrit", "domain.cells=2048", "time.end=2",
                                                   "time.cfl=0.8", "initial.u=" + initial}))
        .predicted_critical_path_speedup;
  };
  EXPECT_GT(forecast("sin(2*pi*x)"), 4);
  EXPECT_LT(forecast("abs(x - 0.5) < 0.2"), 1.5);
}

TEST(Auto, GivesUpAnIterationThatSteppingWouldBeat) {
  // Each iteration takes a fifth of stepping's time, and should gain a digit.
  const StoppingRule rule{50, true, Patience{0.2, 10}};
  EXPECT_EQ(judge({500}, 1, rule), Verdict::go_on);
  EXPECT_EQ(judge({5e6}, 1, rule), Verdict::not_worthwhile);
  EXPECT_EQ(judge({500, 900, 80}, 1, rule), Verdict::go_on);
  EXPECT_EQ(judge({500, 900, 800, 700}, 1, rule), Verdict::not_worthwhile);
}

TEST(Auto, TimesAPartByItsDepthOrItsWork) {
  const Pace pace{4, 0.1};
  Parts parts;
  parts.push_back({1000, 10});
  EXPECT_DOUBLE_EQ(parts.time(pace), 100);
  parts.push_back({30, 10});
  EXPECT_DOUBLE_EQ(parts.time(pace), 110);
  parts.push_back({30, 10, false});
  EXPECT_DOUBLE_EQ(parts.time(pace), 150);
}

}  // namespace
}  // namespace chronoflux::runs
