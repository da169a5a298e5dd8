// Every kernel once, on grids so small that an emulator or compute-sanitizer is soon done.

#include <gtest/gtest.h>

#include <chronoflux/law.hpp>
#include <cmath>

#include "kernels/characteristic/short_waves.hpp"
#include "kernels/interface/peak_rates.hpp"
#include "kernels/interface/row_operations.hpp"
#include "kernels/interface/runtime.hpp"
#include "tests/support/ensembles.hpp"

namespace chronoflux::runs {

/// More variables than any kernel is specialised for. Each moves at a speed of its own.
struct FourDrifts {
  static constexpr int components = 4;
  using U = State<4>;

  KOKKOS_INLINE_FUNCTION U flux(const U& u) const { return {{-u[0], -0.5 * u[1], 0.25 * u[2], u[3]}}; }
  KOKKOS_INLINE_FUNCTION double max_speed(const U& /*u*/) const { return 1; }
  KOKKOS_INLINE_FUNCTION Eigensystem<4> eigensystem(const U& /*u*/) const {
    Eigensystem<4> waves{};
    waves.speeds = flux({{1, 1, 1, 1}});
    for (int k = 0; k < 4; ++k) waves.left[k][k] = waves.right[k][k] = 1;
    return waves;
  }
};

namespace {

const std::vector<std::string> precisions{"scheme.precision=double", "scheme.precision=single"};

void expect_mgrit_to_match_stepping(const std::string& equation, const Settings& problem,
                                    const Settings& solver) {
  SCOPED_TRACE(equation + ::testing::PrintToString(problem + solver));
  const Settings quiet = problem + Settings{"output.frames=0"};
  const Case described =
      parse_case(wave(equation), quiet + mgrit + Settings{"solver.tolerance=1e-4"} + solver);
  launch_overrides().separate_arrays = true;
  const Result found = solve(described);
  launch_overrides() = {};
  ASSERT_EQ(found.status, Status::converged) << found.message;
  EXPECT_LT(share_of_chunks(found, 1 + static_cast<int>(described.solver.relaxation)), 0.5);
  // At worst, the residuals of all chunks add up.
  EXPECT_LT(largest_difference(found.final_state, run(wave(equation), quiet).final_state),
            described.solver.tolerance * static_cast<double>(found.plan.levels[1].steps));
}

const Settings sixteen_chunks{"time.end=0.4", "time.steps=64"};
const Settings along_characteristics{"solver.coarse_operator=characteristic", "solver.coarsening=[4,2]",
                                     "solver.levels=3", "solver.guess_cells=12"};

TEST(EveryKernel, OfTheCharacteristicOperatorConverges) {
  for (const Equation& equation : built_in_equations()) {
    for (const std::string& precision : precisions)
      expect_mgrit_to_match_stepping(equation.info.name, sixteen_chunks + Settings{precision},
                                     along_characteristics);
  }
  register_law<FourDrifts>({"four_drifts", {"a", "b", "c", "d"}});
  const Settings four{
      "equation.name=four_drifts",
      R"json(initial={"a": "sin(2*pi*x)", "b": "cos(2*pi*x)", "c": "sin(2*pi*x)", "d": "cos(2*pi*x)"})json"};
  expect_mgrit_to_match_stepping("advection", sixteen_chunks + four, along_characteristics);
}

TEST(EveryKernel, OfANestedGuessAndItsFramesAgreesWithStepping) {
  const Settings problem{"domain.cells=65", "time.end=1.5", "time.steps=150", "output.frames=40"};
  const Settings nested{"solver.coarse_operator=characteristic", "solver.coarsening=[32,2]",
                        "solver.guess_cells=8", "solver.tolerance=discretization"};
  Frames expected;
  Frames found;
  run(wave("burgers"), problem, &expected);
  launch_overrides().poison = launch_overrides().separate_arrays = true;
  const Result result = run(wave("burgers"), problem + mgrit + nested, &found);
  launch_overrides() = {};
  ASSERT_EQ(result.status, Status::converged) << result.message;
  EXPECT_LE(share_of_chunks(result), 0.5);
  // At worst, all of the mean error is in one cell.
  for (std::size_t k = 0; k < expected.states.size(); ++k)
    EXPECT_LT(largest_difference(found.states.at(k), expected.states[k]),
              65 * result.discretization_error.at(0))
        << k;
}

TEST(EveryKernel, OfTheOtherOperatorsConverges) {
  for (const std::string& precision : precisions) {
    const Settings problem{precision, "time.end=0.1", "time.steps=32"};
    expect_mgrit_to_match_stepping("burgers", problem,
                                   {"solver.levels=3", "solver.relaxation=FCF",
                                    "solver.relaxation_weight=0.9", "solver.compare_sequential=true"});
    expect_mgrit_to_match_stepping("burgers", problem,
                                   {"solver.coarse_operator=space_time", "solver.levels=2",
                                    "solver.initial_guess=constant", "solver.tolerance=2e-3"});
    expect_mgrit_to_match_stepping("burgers", problem + Settings{"scheme.flux=classic_lax_friedrichs"},
                                   {"solver.coarse_operator=matched1", "solver.levels=2"});
  }
}

TEST(EveryKernel, OfTheStepperConservesInTilesAndInWholeLevels) {
  const std::vector<std::pair<std::string, Settings>> problems{
      {"euler", {R"(initial={"rho": "x < 0.5", "u": 0, "p": "x < 0.5"})", "scheme.flux=hllc"}},
      {"euler", {"scheme.reconstruction=weno7", "scheme.weights=z", "scheme.flux=lax_friedrichs"}},
      {"euler", {"scheme.reconstruction=weno3", "scheme.variables=conserved", "scheme.flux=hll"}},
      {"shallow_water", {"equation.bed=0.1*x + 0.1*(x > 0.6)", "initial.h=x < 0.7 ? 0.4 : 0"}},
      {"shallow_water", {"equation.bed=-x", "scheme.reconstruction=weno1", "scheme.flux=rusanov"}}};
  for (const auto& [equation, problem] : problems) {
    for (const std::string& precision : precisions) {
      const Settings settings =
          problem + Settings{precision,        "domain.cells=80", "domain.boundary=wall",
                             "time.end=0.005", "time.steps=5",    "output.frames=2"};
      SCOPED_TRACE(::testing::PrintToString(settings));
      launch_overrides().tile_cells = -1;
      const Result whole = run(wave(equation), settings);
      launch_overrides().tile_cells = 16;
      const Result tiled = run(wave(equation), settings);
      launch_overrides() = {};
      // Two roundings in each of 15 stages, of values below 4.
      const double rounding = 30 * 4 * (precision == precisions[0] ? 0x1p-53 : 0x1p-24);
      EXPECT_LE(largest_difference(tiled.final_state, whole.final_state), rounding) << tiled.message;
      EXPECT_LE(std::abs(tiled.drift.at(0)), rounding);
    }
  }
}

TEST(EveryKernel, OfForcingAgreesInTilesAndUnderMgrit) {
  for (const auto& [equation, problem] : forced_problems()) {
    for (const std::string& precision : precisions) {
      const Settings settings = problem + Settings{precision, "domain.cells=50", "time.end=0.02",
                                                   "time.steps=3", "output.frames=0"};
      launch_overrides().poison = true;
      launch_overrides().tile_cells = -1;
      const Result whole = run(wave(equation), settings);
      launch_overrides().tile_cells = 5;
      const Result tiled = run(wave(equation), settings);
      launch_overrides() = {};
      // Two roundings in each of 9 stages, of values below 4.
      EXPECT_LE(largest_difference(tiled.final_state, whole.final_state),
                18 * 4 * (precision == precisions[0] ? 0x1p-53 : 0x1p-24))
          << equation << precision << tiled.message;
      if (equation == "shallow_water")
        expect_mgrit_to_match_stepping(equation, problem + sixteen_chunks + Settings{precision},
                                       along_characteristics);
    }
  }
}

TEST(EveryKernel, OfAPlaneAgreesInSmallBlocksAndUnderMgrit) {
  for (const auto& [equation, problem] : plane_problems()) {
    for (const std::string& precision : precisions) {
      const Settings settings =
          problem + Settings{precision, R"(time={"end": 0.004, "steps": 2})", "output.frames=0"};
      SCOPED_TRACE(::testing::PrintToString(settings));
      launch_overrides().poison = launch_overrides().separate_arrays = true;
      const Result whole = run(wave(equation), settings);
      launch_overrides().tile_cells = 5;
      const Result cut = run(wave(equation), settings);
      launch_overrides() = {};
      // Two roundings along each axis in each of 6 stages, of values below 4.
      const double rounding = 24 * 4 * (precision == precisions[0] ? 0x1p-53 : 0x1p-24);
      EXPECT_LE(largest_difference(cut.final_state, whole.final_state), rounding) << cut.message;
      const Result iterated =
          run(wave(equation),
              settings + mgrit + Settings{"solver.coarse_operator=space_time", "solver.tolerance=1e-5"});
      EXPECT_LE(largest_difference(iterated.final_state, whole.final_state), 1e-4) << iterated.message;
    }
  }
}

TEST(EveryKernel, OfTheShortWaveLimitConservesAndSparesWavesThatTheStateHas) {
  constexpr int cells = 32;
  const Line line{1, cells};
  std::vector<double> ripples(cells);
  for (int i = 0; i < cells; ++i) ripples[i] = i % 2 == 0 ? 1.25 : -0.75;
  for (const Precision precision : {Precision::fp64, Precision::fp32}) {
    const Space space = Space().in(precision);
    const DeviceArray<float> bases(space, "bases", face_extents(line, 1, 2));
    upload<float>(space, bases, std::vector<float>(bases.extents.width(), 1));
    const auto limited = [&](double state_share) {
      const RowArray change = upload_row(space, "change", ripples);
      const RowArray state(space, "state", change.extents);
      copy_rows(space, state, change, state_share);
      ShortWaveLimit(space, line, 1).apply(change, state, bases);
      return download(space, change);
    };
    EXPECT_LT(largest_difference(limited(0), std::vector<double>(cells, 0.25)), 1e-3);
    EXPECT_LT(largest_difference(limited(3), ripples), 1e-6);
  }
}

TEST(EveryKernel, OfAnEnsembleGivesEachMemberItsOwnRun) {
  launch_overrides().poison = launch_overrides().separate_arrays = true;
  expect_members_as_alone(wave("euler"), {R"(time={"end": 0.1})", "initial.p=a", "output.frames=2"},
                          {0.5, 1, 2});
  expect_members_as_alone(wave("shallow_water"),
                          {R"(time={"end": 0.1})", "equation.bed=-a*x/100", "output.frames=2",
                           R"(domain.boundary={"left": {"hu": "a*t"}, "right": "wall"})"},
                          {0.5, 1});
  launch_overrides() = {};
}

TEST(EveryKernel, OfThePeakRatesDoesTheSameCountOfOperations) {
  const double count = run_peak_kernel(Operation::multiply_add, 1);
  EXPECT_GT(count, 0);
  for (const Operation operation : {Operation::division, Operation::square_root})
    EXPECT_EQ(run_peak_kernel(operation, 1), count);
}

}  // namespace
}  // namespace chronoflux::runs
