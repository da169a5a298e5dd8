// Answers must not depend on units, offsets or the size of a signal.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "tests/support/random.hpp"
#include "tests/support/runs.hpp"
#include "tests/support/units.hpp"

namespace chronoflux::runs {
namespace {

double total_variation(const std::vector<double>& values) {
  double sum = 0;
  for (std::size_t i = 1; i < values.size(); ++i) sum += std::abs(values[i] - values[i - 1]);
  return sum;
}

const std::vector<std::string> sod{"X < 0.5 ? 1 : 0.125", "0", "X < 0.5 ? 1 : 0.1"};

TEST(Units, DoNotChangeTheSolution) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> problems{
      {"euler", sod},
      {"euler", {"1", "X < 0.5 ? -1 : 1", "0.4"}},
      {"shallow_water", {"X < 0.5 ? 1 : 0", "0"}},
      {"shallow_water", {"X < 0.3 ? 1 : 0.5", "0.1", "X < 0.6 ? 0.2*X : 0.3"}},
      {"burgers", {"0.3 + sin(2*pi*X)"}},
      {"advection", {"X < 0.5"}}};
  Random random(5);
  for (int trial = 0; trial < 36; ++trial) {
    const auto& [equation, primitive] = problems[trial % problems.size()];
    const Scales scales{random.power_of_ten(-24, 24), random.power_of_ten(-24, 24),
                        random.power_of_ten(-24, 24)};
    const Settings scheme{"scheme.epsilon=relative",
                          "domain.cells=40",
                          "domain.boundary=outflow",
                          "scheme.variables=" + random.pick({"characteristic", "conserved"}),
                          "scheme.reconstruction=" + random.pick({"weno3", "weno5"}),
                          "scheme.weights=" + random.pick({"js", "z"})};
    const Settings scaled = scheme + in_units(equation, primitive, 0.2, scales);
    SCOPED_TRACE(::testing::PrintToString(scaled));
    const Result expected = run(wave(equation), scheme + in_units(equation, primitive, 0.2, {}));
    const Result found = run(wave(equation), scaled);
    EXPECT_EQ(found.plan.grid.steps, expected.plan.grid.steps);
    EXPECT_LT(largest_difference(without_units(equation, found, scales), expected.final_state), 1e-10);
    EXPECT_TRUE(found.plan.warnings.empty());
  }
}

TEST(Units, SodsProblemIsTheSameByDefaultAndUnderMgrit) {
  const Settings tube{"domain.cells=100", "domain.boundary=outflow"};
  const Result expected = run(wave("euler"), tube + in_units("euler", sod, 0.2, {}));
  for (const Scales& scales : {Scales{1e-24, 3e18, 3e12}, Scales{1e24, 1e24, 1}, Scales{1e-3, 1e-24, 1}}) {
    for (const char* method : {"solver.method=sequential", "solver.method=mgrit"}) {
      const Result found = run(wave("euler"), tube + in_units("euler", sod, 0.2, scales) + Settings{method});
      EXPECT_LT(largest_difference(without_units("euler", found, scales), expected.final_state), 1e-6)
          << scales.amount << method << found.message;
    }
  }
}

TEST(Epsilon, AWeakJumpBesideAStrongOneDoesNotRing) {
  // Each exact solution is monotone beyond x = 0.25, with this variation. WENO adds under 1% at a unit jump.
  const auto expect_clean = [](const std::string& equation, const std::vector<std::string>& primitive,
                               double end, double variation) {
    const Result result = run(wave(equation), Settings{"domain.cells=200", "domain.boundary=outflow"} +
                                                  in_units(equation, primitive, end, {}));
    ASSERT_TRUE(result.succeeded());
    EXPECT_NEAR(
        total_variation({result.final_state.begin() + 50, result.final_state.begin() + 200}) / variation, 1,
        0.015)
        << primitive[0];
  };
  expect_clean("euler", {"X < 0.02 ? 1 : (X < 0.5 ? 1e-3 : 1.25e-4)", "0", "X < 0.5 ? 1e-3 : 1e-4"}, 0.2,
               8.75e-4);
  expect_clean("shallow_water", {"X < 0.02 ? 1 : (X < 0.6 ? 0.5 : 0.4999)", "0"}, 0.1, 1e-4);
  expect_clean("advection", {"X < 0.02 ? 0 : (X < 0.5 ? 1 : 1 + 1e-7)"}, 0.05, 1e-7);
  expect_clean("burgers", {"X < 0.02 ? -1 : 0.1 - 1e-3*tanh(100*(X - 0.5))*(X > 0.3) + 1e-3*(X <= 0.3)"}, 1,
               2e-3);
}

TEST(Epsilon, AutoIsTheUsualNumberForDataOfOrderOneAndANumberIsAbsolute) {
  const Settings tube =
      Settings{"domain.boundary=outflow"} + in_units("euler", {"X < 0.5 ? 3 : 1", "0", "2 + X"}, 0.1, {});
  const Result usual = run(wave("euler"), tube + Settings{"scheme.epsilon=1e-6"});
  EXPECT_EQ(run(wave("euler"), tube).final_state, usual.final_state);
  EXPECT_NE(run(wave("euler"), tube + Settings{"scheme.epsilon=relative"}).final_state, usual.final_state);

  const Scales tiny{1e-24, 1, 1};
  Case scaled =
      parse_case(wave("euler"), tube + in_units("euler", {"X < 0.5 ? 3 : 1", "0", "2 + X"}, 0.1, tiny));
  scaled.scheme.epsilon = 1e-54;
  EXPECT_LT(largest_difference(without_units("euler", solve(scaled), tiny), usual.final_state), 1e-12);
}

TEST(Epsilon, ANumberThatIsTooLargeForTheDataGetsAWarning) {
  const Settings millimetres{"initial.h=x < 0.5 ? 1e-3 : 2e-4", "initial.u=0"};
  EXPECT_TRUE(plan_run(parse_case(wave("shallow_water"), millimetres)).warnings.empty());
  const Plan plan =
      plan_run(parse_case(wave("shallow_water"), millimetres + Settings{"scheme.epsilon=1e-6"}));
  ASSERT_EQ(plan.warnings.size(), 1U);
  EXPECT_NE(plan.warnings[0].find("relative"), std::string::npos);
}

/// Each variable's largest error, over its range in the run or over what sequential stepping may round away.
double worst_error(const Frames& found, const Frames& expected, const Result& result, double rounding_size) {
  const std::size_t cells = result.x.size();
  double worst = 0;
  for (std::size_t first = 0; first < expected.states[0].size(); first += cells) {
    double low = std::numeric_limits<double>::infinity();
    double high = -low;
    double error = 0;
    for (std::size_t frame = 0; frame < expected.states.size(); ++frame) {
      for (std::size_t i = first; i < first + cells; ++i) {
        low = std::min(low, expected.states[frame][i]);
        high = std::max(high, expected.states[frame][i]);
        error = std::max(error, std::abs(found.states.at(frame)[i] - expected.states[frame][i]));
      }
    }
    worst = std::max(worst, error / (high - low + rounding_size));
    rounding_size *= result.plan.levels[0].cfl * (result.x[1] - result.x[0]) / result.plan.grid.step_size();
  }
  return worst;
}

TEST(Convergence, MeansEveryVariableIsAccurateInAnyUnits) {
  // A hundred tolerances, as in any cell of a problem of order one, for each of the four that a range is
  // given.
  constexpr double bound = 4e-6;
  Random random(11);
  int early = 0;
  constexpr int trials = 32;
  for (int trial = 0; trial < trials; ++trial) {
    const std::string equation = random.pick({"advection", "burgers", "shallow_water", "euler", "euler"});
    const Scales scales{random.power_of_ten(-12, 12), random.power_of_ten(-6, 6), random.power_of_ten(-6, 6)};
    const auto signal = [&] {
      const double size = random.power_of_ten(-9, -0.7);
      return fmt::format("{}*{}", size, random.pick({"sin(2*pi*X)", "sin(2*pi*X)", "(abs(X - 0.5) < 0.2)"}));
    };
    const double flow = random.power_of_ten(-3, 0);
    const std::vector<std::string> primitive{"1 + " + signal(), fmt::format("{} + {}", flow, signal()),
                                             "1 + " + signal()};
    const bool rediscretizes = trial % 4 == 0;
    const Settings problem =
        in_units(equation, {primitive.begin(), primitive.end() - (equation == "euler" ? 0 : 1)},
                 rediscretizes ? 0.15 : 1, scales) +
        Settings{"domain.cells=96", rediscretizes ? "time.cfl=0.1" : "time.cfl=0.8"};
    SCOPED_TRACE(equation + ::testing::PrintToString(problem));
    Frames expected;
    Frames found;
    run(wave(equation), problem, &expected);
    const Result result =
        run(wave(equation),
            problem + Settings{"solver.method=mgrit", "solver.levels=2",
                               rediscretizes ? "solver.coarse_operator=rediscretize" : "solver.coarsening=4"},
            &found);
    ASSERT_EQ(result.status, Status::converged) << result.message;
    const double size = equation == "burgers" ? scales.speed() : scales.amount;
    const double rounding =
        static_cast<double>(result.plan.grid.steps) * 4 * std::numeric_limits<double>::epsilon() * size;
    EXPECT_LT(worst_error(found, expected, result, rounding / bound), bound);
    if (share_of_chunks(result) < 0.5) ++early;
  }
  // Stepping alone would end with the right answer too, after an iteration for each chunk.
  EXPECT_GT(early, 3 * trials / 4);
}

TEST(Convergence, IsNotHiddenByABackgroundOrByEnergy) {
  const Settings grid{"domain.cells=200", "time.cfl=0.8"};
  for (const auto& [equation, problem, bound] :
       {std::tuple{"advection", Settings{"time.end=1", "initial.u=1e8 + (x > 0.25 && x < 0.75)"}, 1e-5},
        {"euler",
         {"time.end=0.002", R"(initial={"rho": "abs(x - 0.5) < 0.2 ? 1.2 : 0.9", "u": 2, "p": 1e5})"},
         1e-6}}) {
    std::vector<double> expected = run(wave(equation), grid + problem).final_state;
    std::vector<double> found =
        run(wave(equation), grid + problem + Settings{"solver.method=mgrit"}).final_state;
    expected.resize(200);
    found.resize(200);
    EXPECT_LT(largest_difference(found, expected), bound) << equation;
  }
}

TEST(Convergence, AFailureNamesTheVariableThatLags) {
  const Result result = run(wave("advection"), {"initial.u=1e9 + sin(2*pi*x)", "solver.method=mgrit",
                                                "solver.initial_guess=constant", "solver.max_iterations=0"});
  EXPECT_EQ(result.status, Status::max_iterations);
  EXPECT_LT(result.history.back().residual, 1e-8);
  EXPECT_NE(result.message.find("residual in u"), std::string::npos) << result.message;
}

TEST(Convergence, ManySmallDefectsDoNotPassForNone) {
  // Each chunk of the constant guess is within the tolerance, and the guess is wrong by the whole wave.
  const Settings problem{"time.end=0.5", "time.steps=8192"};
  const Result result =
      run(wave("advection"),
          problem + mgrit + Settings{"solver.tolerance=1e-3", "solver.initial_guess=constant"});
  EXPECT_LT(largest_difference(result.final_state, run(wave("advection"), problem).final_state),
            2 * std::pow(1e-3, 0.6));
}

}  // namespace
}  // namespace chronoflux::runs
