// Shallow water over a bed.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "tests/support/random.hpp"
#include "tests/support/runs.hpp"

namespace chronoflux::runs {
namespace {

const std::string water = wave("shallow_water");

/// A slope, with ripples and a ledge that may lie anywhere in a cell. It stays below 0.9.
Settings random_channel(Random& random) {
  const double slope = random.between(-0.5, 0.5);
  const double ripples = random.between(0, 0.15);
  const double wavenumber = random.between(1, 15);
  const double ledge = random.below(2) * random.between(-0.25, 0.25);
  return {fmt::format("equation.bed={}*x + {}*sin({}*x) + {}*(x > {})", slope, ripples, wavenumber, ledge,
                      random.between(0.05, 0.95)),
          fmt::format("domain.cells={}", 20 + random.below(20)),
          "scheme.flux=" + random.pick({"roe", "hll", "rusanov", "lax_friedrichs"}),
          "scheme.reconstruction=" + random.pick({"weno1", "weno3", "weno5", "weno7"}),
          "initial.u=0",
          "time.cfl=0.8"};
}

std::string random_ends(Random& random, const std::vector<std::string>& left,
                        const std::vector<std::string>& right) {
  const std::string first = random.pick(left);
  return fmt::format(R"(domain.boundary={{"left": "{}", "right": "{}"}})", first,
                     first == "periodic" ? first : random.pick(right));
}

TEST(Bed, StillWaterStaysStillForRandomBedsLevelsAndEnds) {
  Random random(21);
  for (int trial = 0; trial < 40; ++trial) {
    const Settings channel = random_channel(random);
    const Settings lake =
        channel + Settings{fmt::format("initial.h=max(0, {} - bed)", random.between(0, 0.7)), "time.end=2",
                           random_ends(random, {"periodic", "wall", "inflow", "outflow", "outflow"},
                                       {"wall", "inflow", "outflow"})};
    Frames frames;
    const Result result = run(water, lake, &frames);
    EXPECT_LT(largest_difference(result.final_state, frames.states.front()), 1e-12)
        << ::testing::PrintToString(lake);
  }
}

TEST(Bed, AShoreInsideACellStaysStillInMetres) {
  Frames frames;
  const Result result =
      run(water,
          {"equation.bed=0.02*(x - 8050)", "domain.x=[0, 10000]", "domain.cells=100", "domain.boundary=wall",
           R"(time={"end": 600})", "initial.h=max(0, -bed)", "initial.u=0"},
          &frames);
  EXPECT_LT(largest_difference(result.final_state, frames.states.front()), 1e-10);
}

TEST(Bed, AWaveLeavesTheLevelAsItFoundIt) {
  Random random(22);
  for (int trial = 0; trial < 12; ++trial) {
    const Settings channel = random_channel(random);
    const Settings open =
        channel + Settings{"time.end=10", random_ends(random, {"outflow"}, {"outflow", "wall", "inflow"})};
    const std::string still = fmt::format("initial.h={} - bed", random.between(1, 1.5));
    Frames lake;
    run(water, open + Settings{still, "time.end=1e-3"}, &lake);
    const Result result = run(water, open + Settings{still + " + 0.1*exp(-200*(x - 0.5)^2)"});
    // PyClaw returns to within 1e-4 over a plain slope.
    EXPECT_LT(largest_difference(result.final_state, lake.states.front()), 1e-4)
        << ::testing::PrintToString(open);
  }
}

TEST(Bed, AFilmGainsTheSpeedOfFreeFall) {
  for (const char* order : {"weno1", "weno5"}) {
    for (const double depth : {1e-6, 5e-3, 0.05}) {
      for (const double slope : {0.1, -0.1}) {
        const Result result =
            run(water, {fmt::format("equation.bed={}*x", -slope), "domain.x=[0, 100]", "domain.cells=50",
                        "domain.boundary=outflow", R"(time={"end": 4})", fmt::format("initial.h={}", depth),
                        "initial.u=0", fmt::format("scheme.reconstruction={}", order)});
        ASSERT_TRUE(result.succeeded()) << result.message;
        EXPECT_NEAR(result.final_state[75] / result.final_state[25], 9.81 * slope * 4, 1e-4)
            << order << ' ' << depth;
      }
    }
  }
}

TEST(Bed, APuddleSlidesDownADrySlope) {
  const Result result =
      run(water, {"equation.bed=-0.1*x", "domain.x=[0, 100]", "domain.cells=100", "domain.boundary=wall",
                  R"(time={"end": 6})", "initial.h=abs(x - 20) < 10 ? 1e-3 : 0", "initial.u=0"});
  ASSERT_TRUE(result.succeeded()) << result.message;
  const auto middle = result.final_state.begin() + 100;
  const double mean_velocity = std::accumulate(middle, result.final_state.end(), 0.0) /
                               std::accumulate(result.final_state.begin(), middle, 0.0);
  // Its edge cell is one of twenty.
  EXPECT_NEAR(mean_velocity / (9.81 * 0.1 * 6), 1, 0.05);
}

TEST(Bed, ADamBreakOverAStepHasTheExactPlateaus) {
  struct Problem {
    double left, right, step, before, after, discharge;
  };
  // The first is SWASHES'. The second solves the same relations: a fan, Bernoulli's law at the step, and a
  // bore.
  for (const Problem& exact :
       {Problem{4, 1, 1, 3.0923, 1.8999, 4.678}, Problem{2, 2.5, -1.5, 1.2791, 2.9085, 2.2695}}) {
    for (const char* flux : {"roe", "rusanov"}) {
      for (const double place : {10.0, 10.05}) {
        const Result result =
            run(water, {fmt::format("equation.bed=x < {} ? 0 : {}", place, exact.step), "domain.x=[0, 20]",
                        "domain.cells=200", "domain.boundary=outflow", R"(time={"end": 1})", "initial.u=0",
                        fmt::format("initial.h=x < {} ? {} : {}", place, exact.left, exact.right),
                        fmt::format("scheme.flux={}", flux)});
        SCOPED_TRACE(fmt::format("{} {} {}", exact.step, flux, place));
        // As close as PyClaw comes on four times the cells.
        const auto plateau = [&](int first) {
          return std::accumulate(&result.final_state.at(first), &result.final_state.at(first + 5), 0.0) / 5;
        };
        EXPECT_NEAR(plateau(92), exact.before, 7e-3);
        EXPECT_NEAR(plateau(104), exact.after, 4e-3);
        for (const int cell : {94, 106, place == 10 ? 99 : 94})
          EXPECT_NEAR(result.final_state.at(200 + cell), exact.discharge, 0.027) << cell;
      }
    }
  }
}

TEST(Bed, SmoothFlowConvergesAtFourthOrderOrBetter) {
  const auto final_state = [](int cells) {
    const Result result = run(water, {"equation.bed=0.2*sin(2*pi*x)", "initial.h=1", "time.end=0.05",
                                      "time.steps=200", fmt::format("domain.cells={}", cells)});
    return average_onto(result.final_state, 2, 32);
  };
  const std::vector<double> middle = final_state(64);
  EXPECT_GT(
      std::log2(largest_difference(final_state(32), middle) / largest_difference(middle, final_state(128))),
      3.7);
}

TEST(Bed, ALakeWithShoresStaysAtRest) {
  for (const char* flux : {"roe", "hll", "rusanov", "lax_friedrichs"}) {
    Frames frames;
    const Result result =
        run(water,
            {"equation.bed=x < 0.25 ? 2 : (x < 0.5 ? 0 : 0.5*sin(9*x))", "initial.h=max(0, 1 - bed)",
             "initial.u=0", "domain.boundary=wall", fmt::format("scheme.flux={}", flux)},
            &frames);
    EXPECT_LT(largest_difference(result.final_state, frames.states.front()), 1e-13) << flux;
  }
}

}  // namespace
}  // namespace chronoflux::runs
