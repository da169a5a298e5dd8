// Sources, friction, gravity, viscosity and geometry, and adaptive steps, under every method.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

#include "tests/support/runs.hpp"

namespace chronoflux::runs {
namespace {

TEST(Forcing, FrictionKeepsTheIntegratorsOrderAndNeverReversesTheFlow) {
  const auto error = [](double manning, int steps) {
    const Result result = run(wave("shallow_water"), {R"(initial={"h": 0.5, "hu": 0.25})", "time.end=0.1",
                                                      fmt::format("time.steps={}", steps),
                                                      fmt::format("equation.manning={}", manning)});
    const double exact = 0.25 / (1 + 9.81 * manning * manning * 0.25 * 0.1 / std::pow(0.5, 7.0 / 3));
    EXPECT_GT(result.final_state.at(24), 0);
    return std::abs(result.final_state.at(24) - exact);
  };
  EXPECT_GT(std::log2(error(1, 32) / error(1, 64)), 2.8);
  EXPECT_LT(error(1000, 8), 0.25e-3);
}

TEST(Forcing, RainFillsADryBedAndASinkStopsWhenItIsDry) {
  const Settings pond{R"(time={"end": 10})", "domain.boundary=wall", "equation.bed=(x - 0.5)^2",
                      "equation.manning=0.02"};
  const Result filled = run(wave("shallow_water"),
                            pond + Settings{R"(initial={"h": 0, "u": 0})", R"(equation.source={"h": 1e-3})"});
  EXPECT_NEAR(filled.drift.at(0), 1e-2, 1e-14);
  const Result dried =
      run(wave("shallow_water"), pond + Settings{R"json(initial={"h": "max(0, 0.1 - bed)", "u": 0})json",
                                                 R"(equation.source={"h": -0.02})", "equation.manning=0"});
  ASSERT_TRUE(dried.succeeded()) << dried.message;
  EXPECT_LT(largest_difference(dried.final_state, std::vector<double>(48, 0.0)), 1e-12);
}

TEST(Forcing, GasFallsFreelyEvenWithoutPressure) {
  for (const char* pressure : {"initial.p=1", "initial.p=0"}) {
    const Result result = run(wave("euler"), {"initial.rho=2", "initial.u=0", pressure, "equation.gravity=3",
                                              R"(time={"end": 1})"});
    ASSERT_TRUE(result.succeeded()) << result.message;
    EXPECT_NEAR(result.final_state.at(24), 6, 1e-12);
    EXPECT_NEAR(result.drift.at(2), 9, 0.1);
  }
}

TEST(Forcing, ALakeStaysAtRestWithFrictionAndInCurvedGeometry) {
  for (const Settings& more :
       {Settings{"domain.boundary=outflow"}, Settings{"domain.boundary=inflow"},
        Settings{R"(domain.boundary={"left": {"hu": 0}, "right": {"hu": 0}})"},
        Settings{"domain.boundary=wall", "domain.geometry=cylindrical", "initial.h=max(0, 0.3 - bed)"}}) {
    Frames frames;
    run(wave("shallow_water"),
        Settings{"equation.bed=x*x/2", "equation.manning=0.03", "initial.h=1 - bed", "initial.u=0",
                 R"(time={"end": 1})"} +
            more,
        &frames);
    EXPECT_LT(largest_difference(frames.states.at(7), frames.states[0]), 1e-13) << more.back();
  }
}

/// In lengths of `l`, times of `t` and amounts of `m`.
std::vector<double> forced_in_units(int problem, double l, double t, double m) {
  const double v = l / t;
  const Settings shared{fmt::format("domain.x=[{}, {}]", 0.5 * l, 1.5 * l),
                        fmt::format("time.end={}", 0.25 * t), "domain.boundary=wall",
                        "scheme.epsilon=relative"};
  const std::vector<std::pair<std::string, Settings>> problems{
      {"shallow_water",
       {fmt::format(
            R"(equation={{"name": "shallow_water", "g": {}, "manning": {}, "source": {{"h": {}, "hu": {}}}}})",
            v * v / m, 0.5 * std::pow(m, 7.0 / 6) / std::sqrt(l) / v, 0.3 * m / t, 0.1 * m * v / t),
        fmt::format(R"(initial={{"h": {}, "u": 0}})", m),
        fmt::format(R"(domain.boundary.left={{"u": "{}*t"}})", v / t)}},
      {"euler",
       {fmt::format("equation.gravity={}", -v / t), "domain.geometry=spherical",
        fmt::format(R"(initial={{"rho": {}, "u": 0, "p": {}}})", m, m * v * v),
        fmt::format(R"(domain.boundary.right={{"p": {}}})", 1.5 * m * v * v)}},
      {"burgers",
       {fmt::format("equation.viscosity={}", 0.02 * v * l), "initial.u=0",
        fmt::format(R"(domain.boundary.left={{"u": {}}})", v)}}};
  std::vector<double> state =
      run(wave(problems[problem].first), shared + problems[problem].second).final_state;
  for (std::size_t i = 0; i < state.size(); ++i) {
    const std::size_t variable = i / 24;
    state[i] /= problem == 2 ? v : m * std::pow(v, variable);
  }
  return state;
}

TEST(Forcing, HasTheSameSolutionInAnyUnits) {
  for (int problem = 0; problem < 3; ++problem) {
    const std::vector<double> expected = forced_in_units(problem, 1, 1, 1);
    EXPECT_LT(largest_difference(forced_in_units(problem, 3e5, 7e-4, 2e-9), expected), 1e-10) << problem;
    EXPECT_LT(largest_difference(forced_in_units(problem, 1e-7, 5e8, 3e11), expected), 1e-10) << problem;
  }
}

TEST(Forcing, MgritGivesTheSteppedFramesWithEveryOperator) {
  for (const auto& [equation, problem] : forced_problems()) {
    Frames expected;
    run(wave(equation), problem, &expected);
    for (const Settings& solver :
         {Settings{"solver.levels=3", "solver.cycle=F", "solver.compare_sequential=true"},
          Settings{"solver.coarse_operator=space_time", "solver.window=20"},
          Settings{"solver.coarse_operator=characteristic", "solver.coarsening=[4,2]"}}) {
      Frames found;
      const Result result = run(wave(equation), problem + mgrit + solver, &found);
      ASSERT_EQ(result.status, Status::converged) << equation << solver[0] << result.message;
      for (std::size_t k = 0; k < expected.states.size(); ++k)
        EXPECT_LT(largest_difference(found.states.at(k), expected.states[k]), 1e-11) << equation << solver[0];
    }
  }
}

TEST(Forcing, TheCharacteristicOperatorCarriesFrictionAndViscosity) {
  const std::vector<std::pair<std::string, Settings>> problems{
      {"burgers", {"equation.viscosity=0.006", "domain.cells=128", R"(time={"end": 1.5})"}},
      {"shallow_water",
       {"equation.manning=0.035", "equation.bed=-x/500", "domain.x=[0, 5000]", "domain.cells=128",
        R"(initial={"h": 0.8, "hu": 0.88})", R"(time={"end": 8000})",
        R"(domain.boundary={"left": {"hu": "0.88 + sin(t/1000)^2"}, "right": "outflow"})"}}};
  for (const auto& [equation, problem] : problems) {
    const Result result = run(wave(equation), problem + mgrit +
                                                  Settings{"solver.coarse_operator=characteristic",
                                                           "solver.tolerance=1e-8", "solver.coarsening=28"});
    EXPECT_EQ(result.status, Status::converged) << result.message;
    // Without them in the maps, only one more chunk is exact with each iteration.
    EXPECT_LT(3 * result.iterations, result.chunks) << equation;
  }
}

const Settings gathering_speed{R"(time={"end": 1, "adaptive": true})", "domain.cells=64",
                               "domain.boundary=outflow",
                               R"json(domain.boundary.left={"u": "t < 0.8 ? 0.5 : 3"})json", "initial.u=0.5"};

TEST(AdaptiveSteps, RetakeABlockAndNotTheRunAndDoNotDependOnTheOutput) {
  Frames few;
  Frames many;
  const Result result = run(wave("burgers"), gathering_speed + Settings{"output.frames=5"}, &few);
  EXPECT_LE(result.peak_cfl, 0.8);
  EXPECT_EQ(result.restarts, 0);
  EXPECT_GT(result.work_ratio, 1);
  // Equal steps would be 3 × 64 / 0.8.
  EXPECT_LT(static_cast<double>(result.plan.grid.steps), 0.75 * 240);
  run(wave("burgers"), gathering_speed + Settings{"output.frames=5000"}, &many);
  ASSERT_EQ(many.times.size(), 5001U);
  for (std::size_t k = 0; k <= 5; ++k) {
    EXPECT_EQ(few.times.at(k), static_cast<double>(k) / 5);
    EXPECT_EQ(few.states.at(k), many.states[1000 * k]) << k;
  }
  // The shock has moved at 1.75 for a time of 0.2.
  EXPECT_NEAR(result.drift.at(0), 2.5 * 1.75 * 0.2, 0.02);
}

TEST(AdaptiveSteps, ChangeFromWindowToWindowUnderMgrit) {
  const Settings decaying{R"(time={"end": 40, "adaptive": true})", "domain.cells=128",
                          "initial.u=sin(2*pi*x)", "output.frames=9"};
  Frames expected;
  Frames found;
  run(wave("burgers"), decaying, &expected);
  const Result result = run(wave("burgers"), decaying + Settings{"solver.method=mgrit"}, &found);
  ASSERT_EQ(result.status, Status::converged) << result.message;
  EXPECT_GT(result.windows, 1);
  EXPECT_LE(result.peak_cfl, 0.8);
  EXPECT_LT(result.plan.grid.steps, 40 * 128 / 4);
  EXPECT_EQ(found.times, expected.times);
  for (std::size_t k = 0; k < expected.states.size(); ++k)
    EXPECT_LT(largest_difference(found.states.at(k), expected.states[k]), 1e-4) << k;
}

TEST(AdaptiveSteps, RetakeAWindowWhoseWavesTheSmallGridMissed) {
  Frames frames;
  const Result result =
      run(wave("euler"),
          {R"(time={"end": 0.5})", "domain.cells=200", "domain.boundary=wall", "domain.geometry=cylindrical",
           R"(initial={"rho": 1, "u": 0, "p": "x > 0.5 ? 3 : 1"})", "solver.method=mgrit",
           "solver.fallback=true"},
          &frames);
  ASSERT_TRUE(result.succeeded()) << result.message;
  EXPECT_LE(result.peak_cfl, 0.8);
  EXPECT_EQ(frames.times.size(), 8U);
}

TEST(AdaptiveSteps, EndWithTheCauseWhereNoStepIsShortEnough) {
  // The sink takes all of the internal energy at t = 0.25.
  const Result result = run(wave("euler"), {R"(initial={"rho": 1, "u": 0, "p": 1})",
                                            R"(equation.source={"E": -10})", R"(time={"end": 1})"});
  EXPECT_EQ(result.status, Status::diverged);
  EXPECT_NE(result.message.find("t = 0.25"), std::string::npos) << result.message;
}

}  // namespace
}  // namespace chronoflux::runs
