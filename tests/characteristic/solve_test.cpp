#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "tests/support/runs.hpp"

namespace chronoflux::runs {
namespace {

const Settings characteristic{"solver.method=mgrit", "solver.coarse_operator=characteristic",
                              "solver.compare_sequential=true", "output.frames=0"};
/// 20 to 30 chunks. Stepping alone would need an iteration for each.
const Settings shocks = characteristic + Settings{R"(time={"end": 2})", "domain.cells=96",
                                                  "solver.coarsening=12", "solver.guess_cells=24"};

/// For runs of a few chunks, and for those that the coarse levels cannot help, which end by exactness.
Result expect_right_answer(const std::string& equation, const Settings& settings) {
  SCOPED_TRACE(equation + ::testing::PrintToString(settings));
  Result result = run(wave(equation), settings);
  EXPECT_EQ(result.status, Status::converged) << result.message;
  EXPECT_LT(result.history.back().error, 1e-7);
  EXPECT_LE(result.iterations, result.plan.levels.at(1).steps);
  return result;
}

/// Another compiler's rounding may tip a run over its measured `iterations` by one.
void expect_convergence(const std::string& equation, const Settings& settings, int iterations) {
  SCOPED_TRACE(equation + ::testing::PrintToString(settings));
  const Result result = expect_right_answer(equation, settings);
  EXPECT_LE(result.iterations, iterations + 1);
  EXPECT_LT(share_of_chunks(result), 0.85);
}

TEST(Characteristic, ConvergesForEveryStableScheme) {
  const std::vector<std::pair<const char*, int>> schemes{
      {R"({"reconstruction": "weno1"})", 6},
      {R"({"reconstruction": "weno3"})", 16},
      {R"({"reconstruction": "weno7"})", 12},
      {R"({"flux": "lax_friedrichs"})", 12},
      {R"({"flux": "rusanov"})", 12},
      {R"({"flux": "hll"})", 12},
      {R"({"flux": "hllc", "weights": "z"})", 13},
      {R"({"variables": "conserved"})", 20},
      {R"({"reconstruction": "weno1", "integrator": "euler"})", 8},
      {R"({"flux": "classic_lax_friedrichs"})", 12}};
  for (const auto& [scheme, iterations] : schemes) {
    expect_convergence("euler", shocks + Settings{std::string("scheme=") + scheme}, iterations);
  }
  // This pair is at the edge of its stability at a CFL number of 0.8, and converges there only by exactness.
  const Settings edge = shocks + Settings{R"(scheme={"reconstruction": "weno3", "integrator": "ssprk2"})"};
  expect_right_answer("euler", edge);
  expect_convergence("euler", edge + Settings{"time.cfl=0.5"}, 16);
}

TEST(Characteristic, ConvergesForEveryEquationAndBoundary) {
  for (const char* equation : {"burgers", "advection", "buckley_leverett", "shallow_water"}) {
    expect_convergence(equation, shocks, 7);
  }
  expect_convergence("shallow_water", shocks + Settings{"equation.bed=0.01*cos(2*pi*x)"}, 9);
  for (const char* ends : {"wall", "outflow", "inflow", R"({"left": "wall", "right": "outflow"})",
                           R"({"left": "inflow", "right": "wall"})"}) {
    expect_convergence("shallow_water", shocks + Settings{std::string("domain.boundary=") + ends}, 9);
  }
}

TEST(Characteristic, NeedsAtMostTenIterationsForSeveralModesInASystem) {
  const Settings modes =
      characteristic + Settings{R"(time={"end": 2})", "domain.cells=512", "solver.compare_sequential=false",
                                "initial.u=0.1 + 0.12*sin(2*pi*x + 1) + 0.05*sin(6*pi*x + 4)"};
  for (const auto& [equation, setting] :
       {std::pair{"shallow_water", "initial.h=0.09 + 0.02*sin(2*pi*x) + 0.01*sin(4*pi*x + 2)"},
        {"euler", "initial.p=0.7 + 0.14*sin(2*pi*x + 5) + 0.06*sin(4*pi*x + 2)"}}) {
    const Result result = run(wave(equation), modes + Settings{setting});
    EXPECT_EQ(result.status, Status::converged) << equation;
    EXPECT_LE(result.iterations, 10) << equation;
  }
}

TEST(Characteristic, TakesAnyCountOfCellsStepsAndChunks) {
  const Settings base = characteristic + Settings{R"(time={"end": 0.5})"};
  for (const char* cells : {"200", "251", "1000"}) {
    expect_convergence("burgers", base + Settings{std::string("domain.cells=") + cells}, 4);
  }
  for (const char* cells : {"domain.cells=3", "domain.cells=7"})
    expect_right_answer("burgers", base + Settings{cells});
  const Settings small = base + Settings{"domain.cells=67", "solver.guess_cells=8"};
  for (const char* factors : {"2", "3", "7", "[5, 2]", "[4, 100]"}) {
    expect_convergence("burgers", small + Settings{std::string("solver.coarsening=") + factors}, 8);
  }
  for (const char* factor : {"31", "43", "1000"}) {
    expect_right_answer("burgers", small + Settings{std::string("solver.coarsening=") + factor});
  }
  for (const char* steps : {"1", "2", "5"}) {
    expect_right_answer("euler", small + Settings{"time.end=0.005", std::string("time.steps=") + steps});
  }
  expect_right_answer("burgers", small + Settings{"solver.relaxation=FCF", "solver.window=30"});
}

TEST(Characteristic, KeepsTheSequentialSolutionAndALakeAtRest) {
  const Settings once{"solver.tolerance=1e-300", "solver.max_iterations=1"};
  const Result fixed = run(wave("euler"), shocks + once + Settings{"solver.initial_guess=sequential"});
  EXPECT_LT(fixed.history.back().error, 1e-14);
  const Result lake =
      run(wave("shallow_water"),
          shocks + Settings{"domain.cells=99", "equation.bed=x > 0.4 ? 0.05 : 0", "initial.u=0",
                            "initial.h=x > 0.4 ? 0.05 : 0.1", "domain.boundary=wall"});
  EXPECT_LT(lake.history.front().error, 1e-13);
}

TEST(Characteristic, ConservesLongBeforeItConverges) {
  const Settings levels = shocks + Settings{"solver.levels=3"};
  const double first =
      run(wave("euler"), levels + Settings{"solver.max_iterations=0"}).history.at(0).residual;
  const Result result = run(wave("euler"), levels + Settings{fmt::format("solver.tolerance={}", first / 20)});
  ASSERT_EQ(result.status, Status::converged);
  EXPECT_LT(share_of_chunks(result), 0.5);
  for (const double drift : result.drift) EXPECT_LT(std::abs(drift), 1e-11);
}

TEST(Characteristic, KeepsDepthAndPressurePositiveInEveryIterate) {
  const Settings tube =
      characteristic + Settings{"domain.cells=128", "solver.guess_cells=32", "domain.boundary=outflow"};
  // An unphysical iterate has no wave speed, and would end the run as diverged.
  expect_right_answer("shallow_water", tube + Settings{R"(time={"end": 0.07})",
                                                       R"(initial={"h": "x < 0.5 ? 1 : 0", "u": 0})"});
  const Settings parting{R"(time={"end": 0.15})", R"(initial={"rho": 1, "u": "x < 0.5 ? -2 : 2", "p": 0.4})"};
  expect_right_answer("euler", tube + parting);
  expect_convergence("euler", tube + parting + Settings{"solver.coarsening=2"}, 20);
  expect_right_answer(
      "euler",
      tube +
          Settings{R"(time={"end": 0.038})", "domain.boundary=wall",
                   R"json(initial={"rho": 1, "u": 0, "p": "x < 0.1 ? 1000 : (x > 0.9 ? 100 : 0.01)"})json"});
}

TEST(Characteristic, CountsWhatRanAndForecastsIt) {
  const Settings burgers =
      characteristic + Settings{"domain.cells=2048", R"(time={"end": 2, "steps": 5120})",
                                "initial.u=(1 + sin(2*pi*x))/2", "solver.compare_sequential=false"};
  const Result result = run(wave("burgers"), burgers);
  ASSERT_EQ(result.status, Status::converged);
  EXPECT_GE(result.critical_path_speedup, 10);
  EXPECT_LE(result.work_ratio, 4.9);
  // Each iterate's relaxation and each sweep of the third level lie on the path.
  const auto path = static_cast<double>((result.iterations + 1) * result.plan.levels[1].span +
                                        result.iterations * result.plan.levels[2].steps);
  EXPECT_LT(result.critical_path_speedup, 5120 / path);
  EXPECT_LT(result.plan.predicted_critical_path_speedup / result.critical_path_speedup, 1.3);

  // Each iteration makes one more chunk exact, so any tolerance is met in the end.
  const Settings exact = shocks + Settings{"solver.tolerance=1e-300", "solver.coarsening=60"};
  const Result last = run(wave("burgers"), exact);
  ASSERT_EQ(last.status, Status::converged);
  EXPECT_LE(last.iterations, last.plan.levels[1].steps);

  // Converged chunks are not stepped again. The third iteration has two of the four chunks left, and the
  // first all.
  const auto work_after = [&](int iterations) {
    return run(wave("burgers"), exact + Settings{fmt::format("solver.max_iterations={}", iterations)})
        .work_ratio;
  };
  EXPECT_LT(work_after(3) - work_after(2), 0.6 * (work_after(1) - work_after(0)));
}

TEST(Characteristic, RefusesWhatItCannotHonour) {
  for (const char* setting : {"solver.cycle=F", "solver.relaxation=FCFCF", "solver.levels=4",
                              "solver.restriction=injection", "solver.initial_guess=coarse"}) {
    EXPECT_THROW(run(wave("burgers"), characteristic + Settings{setting}), InputError) << setting;
  }
}

TEST(Characteristic, ASuccessIsTheSequentialAnswerForRandomData) {
  std::mt19937 random(2104);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  const auto pick = [&](int count) { return static_cast<int>(random() % count); };
  const auto between = [&](double low, double high) { return low + (high - low) * pick(1000) / 1000; };
  const auto profile = [&](double mean, double amplitude) {
    std::string formula = fmt::format("{}", mean);
    for (int mode = 1; mode <= 3; ++mode) {
      const double size = between(0, amplitude / 4);
      formula += fmt::format(" + {}*sin({}*pi*x + {})", size, 2 * mode, between(0, 6.28));
    }
    const double jump = pick(2) * amplitude / 4;
    return formula + fmt::format(" + {}*(x > {})", jump, between(0.1, 0.9));
  };
  int converged = 0;
  constexpr int trials = 45;
  for (int trial = 0; trial < trials; ++trial) {
    const int kind = trial % 3;
    const double amplitude = between(0.1, 1.2);
    const char* const ends[] = {"periodic", "outflow", "inflow", "wall"};
    Settings settings{"time={}", fmt::format("time.end={}", between(0.2, 1)),
                      fmt::format("domain.cells={}", 40 + pick(100)), "initial.u=" + profile(0.1, amplitude),
                      std::string("domain.boundary=") + ends[pick(kind == 0 ? 3 : 4)]};
    if (kind == 1) settings.push_back("initial.h=" + profile(0.1, 0.1 * amplitude));
    if (kind == 2)
      settings.insert(settings.end(),
                      {"initial.rho=" + profile(1, amplitude), "initial.p=" + profile(1, amplitude)});
    const double tolerance = std::pow(10, -5 - pick(5));
    SCOPED_TRACE(::testing::PrintToString(settings));

    const std::string text = wave(paper_equations[kind]);
    const Result result =
        run(text, settings + characteristic +
                      Settings{"solver.fallback=true", "solver.guess_cells=16", "solver.coarsening=4",
                               fmt::format("solver.max_iterations={}", trial % 5 == 0 ? 1 : 50),
                               fmt::format("solver.tolerance={}", tolerance)});
    ASSERT_TRUE(result.succeeded()) << result.message;
    const Result exact = run(text, settings + Settings{fmt::format("time.steps={}", result.plan.grid.steps)});
    EXPECT_LT(largest_difference(result.final_state, exact.final_state), 100 * tolerance);
    if (result.status != Status::converged) continue;
    converged += share_of_chunks(result) < 0.6 ? 1 : 0;
    EXPECT_LT(result.history.back().error, 10 * tolerance);
  }
  EXPECT_GT(converged, trials / 2);
}

}  // namespace
}  // namespace chronoflux::runs
