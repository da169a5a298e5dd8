// Driven ends against exact waves.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

#include "tests/support/runs.hpp"

namespace chronoflux::runs {
namespace {

constexpr int tube_cells = 200;

/// Drives the left end, or the right one of the mirrored problem. The result is as if it were the left.
std::vector<double> driven(const std::string& equation, const std::string& initial, const std::string& end,
                           double time, bool mirrored = false, const Settings& more = {}) {
  const auto with_sign = [&](std::string text) {
    for (std::size_t at = 0; (at = text.find('$')) != std::string::npos;)
      text.replace(at, 1, mirrored ? "-1*" : "");
    return text;
  };
  const Result result =
      run(wave(equation),
          Settings{fmt::format("domain.cells={}", tube_cells), fmt::format(R"(time={{"end": {}}})", time),
                   "initial=" + with_sign(initial), "domain.boundary=outflow",
                   fmt::format("domain.boundary.{}={}", mirrored ? "right" : "left", with_sign(end))} +
              more);
  EXPECT_TRUE(result.succeeded()) << result.message;
  std::vector<double> state = result.final_state;
  for (std::size_t k = 0; mirrored && k < state.size() / tube_cells; ++k) {
    for (int i = 0; i < tube_cells; ++i)
      state[k * tube_cells + i] = (k == 1 ? -1 : 1) * result.final_state[(k + 1) * tube_cells - 1 - i];
  }
  return state;
}

void expect_near_the_end(const std::vector<double>& state, const std::vector<double>& expected,
                         double share) {
  for (std::size_t k = 0; k < expected.size(); ++k)
    EXPECT_NEAR(state.at(k * tube_cells + 10), expected[k], share * std::abs(expected[k]))
        << "variable " << k;
}

TEST(DrivenEnd, AnyValueOfABoreMakesThatBore) {
  // The shock of the wet dam break.
  for (const char* end : {R"({"h": 1.8485766})", R"({"u": "$0.74485422"})", R"({"hu": "$1.37692008"})",
                          R"({"h": 1.8485766, "u": "$0.74485422"})", R"({"h": 3, "hu": 0})"}) {
    for (const bool mirrored : {false, true}) {
      SCOPED_TRACE(fmt::format("{} {}", end, mirrored));
      expect_near_the_end(
          driven("shallow_water", R"({"h": 1, "u": 0})", end, 0.4, mirrored, {"equation.g=1"}),
          {1.8485766, 1.37692008}, 2e-3);
    }
  }
}

TEST(DrivenEnd, AnyValueOfAShockMakesThatShock) {
  // The shock of Sod's tube.
  const double rho = 0.26557371;
  const double u = 0.92745262;
  for (const char* end :
       {R"({"p": 0.30313018})", R"({"u": "$0.92745262"})", R"({"rho_u": "$0.24630703"})",
        R"({"rho": 0.26557371, "p": 0.30313018})", R"({"rho": 0.26557371, "u": "$0.92745262"})",
        R"({"rho": 0.26557371, "rho_u": "$0.24630703"})",
        R"({"rho": 0.26557371, "u": "$0.92745262", "p": 0.30313018})"}) {
    for (const bool mirrored : {false, true}) {
      SCOPED_TRACE(fmt::format("{} {}", end, mirrored));
      expect_near_the_end(driven("euler", R"({"rho": 0.125, "u": 0, "p": 0.1})", end, 0.4, mirrored),
                          {rho, rho * u, 0.30313018 / 0.4 + rho * u * u / 2}, 3e-3);
    }
  }
}

TEST(DrivenEnd, AWholeStateGivesItsRiemannSolutionWithEveryFlux) {
  for (const char* flux : {"scheme.flux=roe", "scheme.flux=rusanov"}) {
    for (const bool mirrored : {false, true}) {
      expect_near_the_end(driven("euler", R"({"rho": 0.125, "u": 0, "p": 0.1})",
                                 R"({"rho": 1, "u": 0, "p": 1})", 0.4, mirrored, {flux}),
                          {0.42631943, 0.42631943 * 0.92745262}, 3e-3);
    }
    const std::vector<double> flood = driven("shallow_water", R"({"h": 0, "u": 0})", R"({"h": 1, "u": 0})",
                                             0.4, false, {flux, "equation.g=1"});
    EXPECT_NEAR(flood.at(tube_cells), 8.0 / 27, 2e-3);
  }
}

TEST(DrivenEnd, ALowPressureMakesAFanUntilTheOutflowChokes) {
  const std::string gas = R"({"rho": 1, "u": 0, "p": 1})";
  expect_near_the_end(driven("euler", gas, R"({"p": 0.5})", 0.5), {0.6095068, -0.6095068 * 0.5577463}, 1e-3);
  // The sonic state carries the same mass whatever lies beyond: ρ c (5/6)⁶.
  for (const char* end : {R"({"p": 0.01})", R"({"u": -5})", R"({"rho_u": -5})"})
    EXPECT_NEAR(driven("euler", gas, end, 0.5).at(tube_cells), -std::sqrt(1.4) * std::pow(5.0 / 6, 6), 2e-3)
        << end;
  for (const char* end : {R"({"h": 0})", R"({"u": -5})", R"({"hu": -5})"}) {
    EXPECT_NEAR(
        driven("shallow_water", R"({"h": 1, "u": 0})", end, 0.5, false, {"equation.g=1"}).at(tube_cells),
        -8.0 / 27, 2e-3)
        << end;
  }
}

TEST(DrivenEnd, IsIgnoredWhileTheFlowLeavesFasterThanItsWaves) {
  for (const char* flux : {"scheme.flux=roe", "scheme.flux=lax_friedrichs"}) {
    for (const char* end : {R"({"h": 9})", R"({"hu": 1})", R"({"h": 5, "u": 0})"})
      expect_near_the_end(driven("shallow_water", R"({"h": 1, "u": -5})", end, 0.1, false, {flux}), {1, -5},
                          1e-13);
    expect_near_the_end(driven("euler", R"({"rho": 1, "u": -3, "p": 1})", R"({"p": 30})", 0.1, false, {flux}),
                        {1, -3, 7}, 1e-13);
    expect_near_the_end(
        driven("advection", R"({"u": 1})", R"({"u": 7})", 0.1, false, {flux, "equation.speed=-1"}), {1},
        1e-13);
  }
}

TEST(DrivenEnd, FloodsADryBedWithItsDischargeInAnyUnits) {
  for (const double unit : {1.0, 1e-12, 1e12}) {
    for (const std::string& end :
         {fmt::format(R"({{"hu": {}}})", unit), fmt::format(R"({{"h": {}, "hu": {}}})", 0.4 * unit, unit)}) {
      const std::vector<double> state = driven("shallow_water", R"({"h": 0, "u": 0})", end, 0.1, false,
                                               {fmt::format("equation.g={}", 9.81 / unit)});
      double volume = 0;
      for (int i = 0; i < tube_cells; ++i) volume += state.at(i) / tube_cells;
      EXPECT_NEAR(volume / unit, 0.1, 1e-12) << end;
    }
  }
}

TEST(DrivenEnd, BlowsAMassFluxNoFasterThanSound) {
  // With the entropy of the first gas, c = √1.4 ρ^0.2.
  const std::vector<double> state = driven("euler", R"({"rho": 1, "u": 0, "p": 1})", R"({"rho_u": 20})", 0.2);
  EXPECT_NEAR(state.at(tube_cells), 20, 0.5);
  EXPECT_LT(state.at(tube_cells) / state.at(0), 20.0 / std::pow(20 / std::sqrt(1.4), 1 / 1.2) * 1.05);
}

TEST(DrivenEnd, ADensityAloneEntersWithTheFlowAndLetsSoundOut) {
  const std::vector<double> state = driven(
      "euler", R"json({"rho": 1, "u": 0.3, "p": "1 + 1e-3*exp(-400*(x - 0.5)^2)"})json", R"({"rho": 2})", 1);
  // The pulse has left. An echo would be 5e-4 of the pressure.
  for (int i = 0; i < tube_cells / 2; ++i)
    EXPECT_NEAR(state.at(tube_cells + i) / state.at(i), 0.3, 1e-4) << i;
  expect_near_the_end(state, {2, 0.6}, 1e-3);
}

TEST(DrivenEnd, LetsAThinFastFrontOutWithoutShorteningTheStep) {
  for (const char* scheme : {"scheme.reconstruction=weno3", "scheme.reconstruction=weno5"}) {
    const Result result =
        run(wave("shallow_water"),
            {scheme, "domain.cells=40", R"(time={"end": 0.5})", "equation.bed=0.4*x",
             R"(initial={"h": "x > 0.6 ? 0.5 : 0", "u": 0})", R"(equation.source={"h": -0.1})",
             R"(domain.boundary={"left": {"u": -1}, "right": "wall"})"});
    ASSERT_TRUE(result.succeeded()) << result.message;
    // Twice the steps for a front that leaves the dam at 2 √(g h) and falls all the way.
    EXPECT_LT(static_cast<double>(result.plan.grid.steps), 2 * 0.5 * 40 / 0.8 * std::sqrt(9.81 * (2 + 0.8)));
  }
}

TEST(DrivenEnd, MeetsAShortPulseAfterALongCalm) {
  const std::vector<double> state =
      driven("shallow_water", R"({"h": 0, "u": 0})", R"({"hu": "t > 7.3 && t < 7.35 ? 0.1 : 0"})", 10, false,
             {"domain.boundary.right=wall", "domain.x=[0, 4]"});
  double volume = 0;
  for (int i = 0; i < tube_cells; ++i) volume += state.at(i) * 4 / tube_cells;
  // Each of its two edges falls somewhere within a step.
  EXPECT_NEAR(volume, 0.005, 0.002);
}

TEST(DrivenEnd, LetsTheTideReturnToABeachThatIsStillDraining) {
  const std::vector<double> state =
      driven("shallow_water", R"json({"h": "max(0, 0.1 - bed)", "u": 0})json",
             R"json({"h": "t < 6 ? 0 : 0.1"})json", 7, false, {"equation.bed=x/5"});
  EXPECT_GT(state.at(0), 0.09);
}

}  // namespace
}  // namespace chronoflux::runs
