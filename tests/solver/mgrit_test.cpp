#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "kernels/interface/runtime.hpp"
#include "mgrit/fine_stepping.hpp"
#include "mgrit/stopping.hpp"
#include "planning/coarse_operators.hpp"
#include "planning/setup.hpp"
#include "tests/support/runs.hpp"

namespace chronoflux::runs {
namespace {

/// Every frame, and the final state, against sequential stepping's.
Result expect_sequential_answer(const std::string& text, const Settings& problem, const Settings& solver,
                                double tolerance = 1e-11) {
  SCOPED_TRACE(::testing::PrintToString(problem + solver));
  Frames expected;
  Frames found;
  const Result stepped = run(text, problem, &expected);
  Result result = run(text, problem + mgrit + solver, &found);
  EXPECT_EQ(result.plan.method, Method::mgrit);
  EXPECT_LE(largest_difference(result.final_state, stepped.final_state), tolerance) << result.message;
  EXPECT_NEAR(result.peak_cfl, stepped.peak_cfl, 1e-6);
  EXPECT_EQ(found.times, expected.times);
  for (std::size_t k = 0; k < std::min(found.states.size(), expected.states.size()); ++k) {
    EXPECT_LE(largest_difference(found.states[k], expected.states[k]), tolerance) << "frame " << k;
  }
  return result;
}

const std::vector<Settings> variants{
    {"solver.levels=2"},
    {"solver.levels=3", "solver.cycle=F"},
    {"solver.levels=3", "solver.coarsening=[3,2]", "solver.relaxation=FCF", "solver.restriction=injection"},
    {"solver.levels=3", "solver.relaxation=FCFCF", "solver.relaxation_weight=0.8"},
    {"solver.levels=3", "solver.coarse_operator=space_time"},
    {"solver.levels=3", R"(solver.coarse_schemes=[{"reconstruction": "weno3"}])"}};

/// A run stops before its first cycle if the guess is exact, so this drives the iteration itself.
double residual_after_a_cycle_from_the_answer(const Case& described) {
  const Communicator alone;
  const Setup setup(described, alone);
  const std::int64_t steps = 64;
  const double step_size = described.time.end / steps;
  const auto strategy =
      choose_operator({described, setup.equation, *setup.model, step_size, 0.1, steps}).strategy;
  const Slab slab = slab_of(steps, strategy->chunking(), 0, 1);
  Effort effort;
  const auto iteration = strategy->make_iteration(slab, alone, effort);
  FineStepping stepping(*setup.model, setup.fine_settings(step_size));
  Neighbours neighbours(setup.space(), alone, 1, {});
  copy_rows(setup.space(), iteration->points().first(1), setup.initial);
  stepping.step_through(iteration->points(), slab, 0, neighbours);
  iteration->guess(iteration->points(), 0, true);
  iteration->relax();
  iteration->correct(0);
  iteration->relax();
  return std::sqrt(squares_in_case_units(iteration->residuals().total(), setup.model->problem().units));
}

TEST(Mgrit, TheSequentialSolutionIsAFixedPoint) {
  for (const std::string& equation : paper_equations) {
    for (const Settings& variant : variants) {
      const Settings exact =
          mgrit + variant + Settings{"solver.initial_guess=sequential", "solver.compare_sequential=true"};
      const Result result = run(wave(equation), exact);
      ASSERT_EQ(result.history.size(), 1U);
      EXPECT_LT(result.history[0].error + result.history[0].residual, 1e-15);
      EXPECT_LT(residual_after_a_cycle_from_the_answer(parse_case(wave(equation), exact)), 1e-13);
    }
  }
}

TEST(Mgrit, EveryVariantGivesTheSequentialAnswerLongBeforeItIsExact) {
  for (const std::string& equation : paper_equations) {
    for (const Settings& variant : variants) {
      const Settings problem{"time.steps=61"};
      expect_sequential_answer(wave(equation), problem, variant);
      // A coarse level with another grid or scheme gains only the first digits.
      const SolverSettings solver = parse_case(wave(equation), variant).solver;
      const bool alike = solver.coarse_operator != "space_time" && solver.coarse_schemes.empty();
      const Result result =
          run(wave(equation),
              problem + mgrit + variant +
                  (alike ? Settings{} : Settings{"solver.initial_guess=constant", "solver.tolerance=1e-3"}));
      EXPECT_EQ(result.status, Status::converged);
      EXPECT_LT(share_of_chunks(result, 1 + static_cast<int>(solver.relaxation)), 0.6)
          << equation << ::testing::PrintToString(variant);
    }
  }
}

TEST(Mgrit, IsExactAfterAsManySweepsAsChunks) {
  // First order on the coarse level leaves only exactness to reach round-off this soon.
  const Settings poor{"solver.levels=2", "solver.coarsening=4", "solver.initial_guess=constant",
                      R"(solver.coarse_schemes=[{"reconstruction": "weno1"}])"};
  int sweeps = 0;
  for (const char* relaxation : {"solver.relaxation=F", "solver.relaxation=FCF", "solver.relaxation=FCFCF"}) {
    const Result result = expect_sequential_answer(wave("burgers"), {"time.steps=24", "time.end=0.2"},
                                                   poor + Settings{relaxation});
    EXPECT_LE(share_of_chunks(result, ++sweeps), 1);
  }
}

TEST(Mgrit, MatchedOperatorsServeSystemsAndBoundaries) {
  for (const char* boundary : {"periodic", "wall", "outflow", "inflow"}) {
    for (const char* matched : {"matched0", "matched1"}) {
      const Result result = expect_sequential_answer(
          wave("euler"), {"scheme.flux=classic_lax_friedrichs", fmt::format("domain.boundary={}", boundary)},
          {fmt::format("solver.coarse_operator={}", matched)});
      EXPECT_LT(share_of_chunks(result), 0.75) << boundary << matched;
    }
  }
}

TEST(Mgrit, RandomShapesGiveTheSequentialAnswer) {
  std::mt19937 random(3);
  const auto pick = [&](const std::vector<std::string>& choices) {
    return choices[random() % choices.size()];
  };
  int long_runs = 0;
  for (int trial = 0; trial < 40; ++trial) {
    const auto steps = 1 + random() % 70;
    const std::string equation = pick(paper_equations);
    const std::string relaxation = pick({"F", "FCF"});
    const Result result = expect_sequential_answer(
        wave(equation),
        {fmt::format("time.steps={}", steps), fmt::format("time.end={}", 0.002 * static_cast<double>(steps)),
         "domain.boundary=" + pick({"periodic", "wall", "outflow", "inflow"}),
         "scheme.flux=" + pick({"roe", "lax_friedrichs", "hll"})},
        {"solver.levels=" + pick({"2", "3"}), "solver.coarsening=" + pick({"2", "3", "[4,2]"}),
         "solver.cycle=" + pick({"V", "F"}), "solver.relaxation=" + relaxation,
         "solver.restriction=" + pick({"propagated", "injection"}),
         "solver.initial_guess=" + pick({"coarse", "constant"}),
         "solver.window=" + pick({"auto", "1", "13", "32"})});
    if (result.plan.levels.at(1).steps < 14) continue;
    ++long_runs;
    EXPECT_LT(share_of_chunks(result, relaxation == "F" ? 1 : 2), 0.6) << trial;
  }
  EXPECT_GT(long_runs, 0);
}

TEST(Mgrit, ChoosesLevelsThatAreStable) {
  const Plan plan = plan_run(parse_case(wave("euler"), mgrit + Settings{"time.steps=1000"}));
  EXPECT_GE(plan.levels.size(), 5U);
  EXPECT_LE(plan.levels.back().cfl, 1);
  EXPECT_TRUE(plan.warnings.empty());
  const Plan forced = plan_run(parse_case(wave("euler"), mgrit + Settings{"solver.levels=5"}));
  ASSERT_EQ(forced.warnings.size(), 1U);
  EXPECT_EQ(forced.warnings[0].rfind("level 4", 0), 0U);
}

TEST(Mgrit, AutoStepsSequentiallyOnFewCoresAndSaysWhy) {
  if (back_end().concurrent_teams > 3) GTEST_SKIP() << "this machine may well gain from MGRIT";
  const Plan plan = plan_run(parse_case(wave("euler"), {"solver.method=auto", "time.steps=1000"}));
  EXPECT_EQ(plan.method, Method::sequential);
  EXPECT_NE(plan.reason.find("times the work"), std::string::npos) << plan.reason;
}

TEST(Fallback, FinishesADivergedOrSlowIteration) {
  const Settings problem{"time.end=2", "time.steps=80"};
  // Four levels are unstable, and no two iterations reach this tolerance.
  const Settings hopeless{"solver.tolerance=1e-300", "solver.max_iterations=2"};
  for (const Settings& failing : {Settings{"solver.levels=4"}, Settings{"solver.levels=2"}}) {
    EXPECT_FALSE(run(wave("burgers"), problem + mgrit + hopeless + failing).succeeded());
    const Result result = expect_sequential_answer(wave("burgers"), problem,
                                                   hopeless + failing + Settings{"solver.fallback=true"});
    EXPECT_EQ(result.status, Status::completed);
    EXPECT_NE(result.message.find("sequential stepping"), std::string::npos);
  }
}

TEST(Stopping, TellsAStallFromARiseAndFromSlowProgress) {
  const StoppingRule rule{50, true};
  EXPECT_EQ(judge({1e4, 1e6}, 1, rule), Verdict::go_on);
  EXPECT_EQ(judge({1e4, 8e5, 6e5, 5e5, 4e5, 3e5, 2e5}, 1, rule), Verdict::go_on);
  EXPECT_EQ(judge({1e6, 1e4, 2e4, 9e3, 1e4, 8e3, 9e3}, 1, rule), Verdict::stalled);
  EXPECT_EQ(judge({1e6, std::nan("")}, std::nan(""), rule), Verdict::blown_up);
}

TEST(Windows, MeasureTheErrorAgainstOneSequentialRun) {
  const Settings loose = mgrit + Settings{"solver.tolerance=1e-6", "solver.window=20",
                                          "solver.compare_sequential=true", "output.frames=64"};
  Frames expected;
  Frames found;
  run(wave("euler"), {"output.frames=64"}, &expected);
  const Result result = run(wave("euler"), loose, &found);
  double errors = 0;
  double squares = 0;
  for (std::size_t k = 0; k < 65; ++k) {
    for (std::size_t i = 0; i < 72; ++i) {
      errors += std::pow(found.states.at(k)[i] - expected.states.at(k)[i], 2);
      squares += std::pow(expected.states[k][i], 2);
    }
  }
  EXPECT_EQ(result.windows, 4);
  EXPECT_NEAR(result.history.back().error / std::sqrt(errors / squares), 1, 1e-6);
}

TEST(Cfl, ARunThatOutgrowsItsEstimateBeginsAgainAlikeForEveryMethod) {
  // Two thin jets meet late, and the pilot's grid is too coarse to see them.
  const Settings jets{R"json(initial={"h": "abs(abs(x - 0.5) - 0.45) < 0.004 ? 1 : 0.01", "u": 0})json",
                      "domain.cells=250", "time.end=0.6", "time.cfl=0.2", "equation.bed=4*(x - 0.5)^2"};
  const Result result = expect_sequential_answer(wave("shallow_water"), jets,
                                                 {"solver.fallback=true", "solver.max_iterations=0"}, 1e-9);
  EXPECT_GE(result.restarts, 1);
  EXPECT_LE(result.peak_cfl, 0.2);
  // The abandoned attempt, and the run that measured the speed at a CFL number of 0.4.
  EXPECT_GT(run(wave("shallow_water"), jets).work_ratio, 1.4);
}

TEST(Fault, StepsNotAMultipleOfTheCoarsening) {
  for (const int steps : {250, 255, 257}) {
    expect_sequential_answer(wave("burgers"), {fmt::format("time.steps={}", steps)},
                             {"solver.coarsening=4", "solver.levels=3"});
  }
  expect_sequential_answer(wave("burgers"), {}, {"solver.coarsening=100", "solver.levels=2"});
}

TEST(Fault, AToleranceBlindToScale) {
  const Result zero = run(wave("burgers"), mgrit + Settings{"initial.u=0", "solver.compare_sequential=true"});
  EXPECT_EQ(zero.status, Status::converged);
  EXPECT_EQ(zero.history.back().residual, 0);
  EXPECT_EQ(zero.history.back().error, 0);
  const Result tiny =
      expect_sequential_answer(wave("burgers"), {"initial.u=1e-14*sin(2*pi*x)", "time.end=1e13"}, {}, 1e-25);
  EXPECT_LT(share_of_chunks(tiny), 0.5);
}

TEST(Fault, NegativeStatesInsideIterates) {
  const Settings tube{"domain.boundary=outflow", "domain.cells=50", "time.end=0.1", "time.steps=100"};
  const Settings solver{"solver.levels=3", "solver.tolerance=1e-11", "solver.max_iterations=42"};
  // There are 50 chunks. A negative depth, density or pressure in any iterate would make its residual NaN.
  expect_sequential_answer(wave("euler"),
                           tube + Settings{R"(initial={"rho": 1, "u": "x < 0.5 ? -2 : 2", "p": 0.4})"},
                           solver, 1e-8);
  expect_sequential_answer(wave("shallow_water"),
                           tube + Settings{"equation.g=1", R"(initial={"h": "x < 0.5", "u": 0})"}, solver,
                           1e-8);
}

}  // namespace
}  // namespace chronoflux::runs
