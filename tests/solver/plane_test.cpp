#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <regex>

#include "tests/support/runs.hpp"

namespace chronoflux::runs {
namespace {

/// A problem of one dimension, with "@" for the coordinate along it.
struct LineProblem {
  std::string equation;
  std::string initial;  ///< With "u" as the velocity along it.
  std::string first_end;
  std::string last_end;
  Settings settings;
};

const std::vector<LineProblem> line_problems{
    {"euler",
     R"("rho": "@ < 0.5 ? 1 : 0.125", "u": 0.75, "p": "@ < 0.5 ? 1 : 0.1")",
     R"("inflow")",
     R"("wall")",
     {}},
    {"euler",
     R"json("rho": "1 + sin(6*@)/5", "u": 0, "p": 1)json",
     R"({"u": "t"})",
     R"({"p": "1 - t"})",
     {"scheme.flux=hllc"}},
    {"euler",
     R"("rho": 1, "u": "@", "p": "2 - @")",
     R"("wall")",
     R"("outflow")",
     {"scheme.flux=lax_friedrichs", "scheme.variables=conserved"}},
    {"shallow_water",
     R"("h": "1 - bed + (@ < 0.4)/4", "u": 0)",
     R"({"u": 0.1})",
     R"("outflow")",
     {"equation.g=1", "equation.bed=@/5 + (@ > 0.7)/5", "equation.manning=0.1",
      R"(equation.source={"h": "@"})"}},
    {"shallow_water",
     R"("h": "@ < 0.5 ? 2 : 1", "u": 0)",
     R"("periodic")",
     R"("periodic")",
     {"equation.g=1", "scheme.flux=hll", "scheme.reconstruction=weno7"}},
    {"burgers",
     R"json("u": "sin(7*@)")json",
     R"({"u": "t"})",
     R"("outflow")",
     {"equation.viscosity=0.005", "scheme.weights=z"}}};

/// On 24 cells. `axis` is -1 for one dimension; otherwise the plane has `lines` periodic lines along that
/// axis.
Result solve_along(const LineProblem& problem, int axis, int lines) {
  const bool has_momenta = problem.equation != "burgers";
  const auto named = [&](const std::string& text) {
    const std::string placed = std::regex_replace(text, std::regex("@"), axis == 1 ? "y" : "x");
    return axis == 1 && has_momenta ? std::regex_replace(placed, std::regex(R"("u")"), R"("v")") : placed;
  };
  const std::string sideways = axis < 0 || !has_momenta ? "" : (axis == 0 ? R"(, "v": 0)" : R"(, "u": 0)");
  const std::string ends =
      fmt::format(R"("{}": {}, "{}": {})", axis == 1 ? "bottom" : "left", named(problem.first_end),
                  axis == 1 ? "top" : "right", named(problem.last_end));
  Settings settings{R"(time={"end": 0.1, "steps": 25})",
                    "initial={" + named(problem.initial) + sideways + "}", "domain.boundary={" + ends + "}"};
  if (axis >= 0) {
    settings.back() = fmt::format(R"(domain.boundary={{{}, "{}": "periodic", "{}": "periodic"}})", ends,
                                  axis == 0 ? "bottom" : "left", axis == 0 ? "top" : "right");
    settings.push_back(fmt::format("domain.cells=[{}, {}]", axis == 0 ? 24 : lines, axis == 0 ? lines : 24));
  }
  for (const std::string& setting : problem.settings) settings.push_back(named(setting));
  return run(wave(problem.equation), settings);
}

TEST(Plane, GivesTheAnswerOfOneDimensionAlongEitherAxis) {
  for (const LineProblem& problem : line_problems) {
    const std::vector<double> line = solve_along(problem, -1, 0).final_state;
    const std::size_t variables = line.size() / 24;
    for (const auto& [axis, lines] : {std::pair{0, 3}, {1, 3}, {1, 1}}) {
      std::vector<double> expected;
      for (std::size_t k = 0; k < (variables == 1 ? 1 : variables + 1); ++k) {
        const bool is_sideways = k == 2U - axis;
        const std::size_t own = k <= 1 ? k : k - 1;
        for (int cell = 0; cell < 24 * lines; ++cell)
          expected.push_back(is_sideways ? 0 : line[own * 24 + (axis == 0 ? cell % 24 : cell / lines)]);
      }
      const Result plane = solve_along(problem, axis, lines);
      EXPECT_LT(largest_difference(plane.final_state, expected), 1e-12)
          << problem.initial << axis << plane.message;
    }
  }
}

const Settings swirl{
    "domain.cells=[16, 12]", R"(time={"end": 0.05, "steps": 32})",
    R"json(initial={"rho": "1 + sin(2*pi*x)*cos(2*pi*y)/4", "u": "sin(2*pi*y)/2", "v": "cos(2*pi*x)/3", "p": 1})json"};

TEST(Plane, IsTransposedWhenTheAxesAreExchanged) {
  const Settings exchanged{
      "domain.cells=[12, 16]",
      R"json(initial={"rho": "1 + sin(2*pi*y)*cos(2*pi*x)/4", "v": "sin(2*pi*x)/2", "u": "cos(2*pi*y)/3", "p": 1})json"};
  for (const char* flux : {"damped_roe", "roe", "hllc", "hll", "rusanov", "lax_friedrichs"}) {
    const Settings scheme{std::string("scheme.flux=") + flux};
    const Result first = run(wave("euler"), swirl + scheme);
    std::vector<double> transposed;
    for (const int k : {0, 2, 1, 3}) {
      for (int cell = 0; cell < 192; ++cell)
        transposed.push_back(first.final_state.at(k * 192 + cell % 12 * 16 + cell / 12));
    }
    EXPECT_LT(largest_difference(run(wave("euler"), swirl + scheme + exchanged).final_state, transposed),
              1e-13)
        << flux;
    for (const double drift : first.drift) EXPECT_LT(std::abs(drift), 1e-14) << flux;
  }
}

TEST(Plane, RoesFluxAloneKeepsAShearLayerAtRest) {
  for (const auto& [equation, initial] :
       {std::pair{"euler", R"(initial={"rho": 1, "u": "y < 0.5", "v": 0, "p": 1})"},
        {"shallow_water", R"(initial={"h": 1, "u": "y < 0.5", "v": 0})"}}) {
    for (const char* flux : {"scheme.flux=roe", "scheme.flux=damped_roe"}) {
      Frames frames;
      run(wave(equation), swirl + Settings{initial, flux, "scheme.epsilon=1e-20"}, &frames);
      // WENO gives a stencil across the jump a weight of about ε², which is then below rounding.
      EXPECT_EQ(largest_difference(frames.states.back(), frames.states.front()) < 1e-13,
                flux == std::string("scheme.flux=roe"));
    }
  }
}

TEST(Plane, MgritGivesTheSequentialAnswerAndItsFrames) {
  Frames expected;
  run(wave("euler"), swirl + Settings{"output.frames=5"}, &expected);
  for (const Settings& solver :
       {Settings{"solver.levels=3", "solver.cycle=F"}, Settings{"solver.levels=2", "solver.window=21"},
        Settings{"solver.coarse_operator=space_time", "solver.relaxation=FCF"}}) {
    Frames found;
    const Result result =
        run(wave("euler"), swirl + mgrit + solver + Settings{"output.frames=5", "solver.tolerance=1e-10"},
            &found);
    ASSERT_EQ(result.status, Status::converged) << result.message;
    if (result.plan.coarse_operator == "rediscretize") {
      EXPECT_LT(share_of_chunks(result), 0.5);
    }
    for (std::size_t k = 0; k < expected.states.size(); ++k)
      EXPECT_LT(largest_difference(found.states.at(k), expected.states[k]), 1e-8);
  }
}

TEST(Plane, TheCflNumberAddsBothAxes) {
  const Result result = run(wave("advection"), {"equation.speed=[2, -30]", "domain.cells=[10, 8]",
                                                "domain.y=[0, 4]", R"(time={"end": 1, "cfl": 0.5})"});
  const double least_steps = (2 / 0.1 + 30 / 0.5) / 0.5;
  EXPECT_TRUE(result.plan.is_adaptive);
  EXPECT_GE(result.plan.grid.steps, least_steps);
  EXPECT_LE(result.plan.grid.steps, 1.05 * least_steps);
  EXPECT_NEAR(result.peak_cfl, 0.5, 0.02);
}

TEST(Plane, HasTheSameSolutionInAnyUnitsAndInSinglePrecision) {
  const auto flood = [](double metre, double second, const char* precision) {
    const Settings settings{
        fmt::format(R"(parameters={{"m": {}, "s": {}}})", metre, second),
        "domain.cells=[14, 10]",
        R"(domain.x=[0, "70*m"])",
        R"(domain.y=["-10*m", "20*m"])",
        R"(time={"end": "4*s", "steps": 40})",
        "equation.g=9.81*m/s^2",
        "equation.bed=x/50 - y/40",
        "equation.manning=0.03*s/m^(1/3)",
        R"json(equation.source={"hv": "0.01*m^2/s^2"})json",
        R"json(initial={"h": "2*m - bed", "u": "m/s", "v": "x/s/100"})json",
        "scheme.epsilon=relative",
        R"json(domain.boundary={"left": "wall", "right": "outflow", "bottom": {"u": "0.1*m/s", "v": "x/s/50"}, "top": {"h": "2*m"}})json",
        precision};
    std::vector<double> state = run(wave("shallow_water"), settings).final_state;
    for (std::size_t at = 0; at < state.size(); ++at) state[at] /= at < 140 ? metre : metre * metre / second;
    return state;
  };
  const std::vector<double> usual = flood(1, 1, "scheme.precision=double");
  EXPECT_LT(largest_difference(flood(1e7, 3e-9, "scheme.precision=double"), usual), 1e-10);
  // A hundred roundings of values near 4.
  EXPECT_LT(largest_difference(flood(1e-6, 1e5, "scheme.precision=single"), usual), 400 * 0x1p-23);
}

TEST(Plane, FrictionBrakesAlongTheFlowAndGravityPullsAlongItself) {
  const Settings uniform{"domain.cells=[4, 4]", "domain.x=[0, 40]", "domain.y=[0, 40]",
                         R"(time={"end": 2, "steps": 400})"};
  const Result river = run(wave("shallow_water"), uniform + Settings{"equation.darcy_weisbach=0.8",
                                                                     R"(initial={"h": 2, "u": 3, "v": -4})"});
  // d|u|/dt = -f |u|² / 8h
  const double share = 1 / (1 + 0.1 * 5 * 2 / 2);
  EXPECT_NEAR(river.final_state.at(16), 6 * share, 1e-6);
  EXPECT_NEAR(river.final_state.at(32), -8 * share, 1e-6);
  const Result gas = run(wave("euler"), uniform + Settings{"equation.gamma=1.5", "equation.gravity=[1, -2]",
                                                           R"(initial={"rho": 1, "u": 0, "v": 0, "p": 1})"});
  EXPECT_LT(largest_difference({gas.final_state.at(16), gas.final_state.at(32), gas.final_state.at(48)},
                               {2, -4, 2 + 10}),
            1e-11);
}

TEST(Plane, StaysPositiveOnLongCellsAndInAVacuum) {
  for (const char* height : {"domain.y=[-0.5, 0.5]", "domain.y=[-0.02, 0.02]", "domain.y=[-30, 30]"}) {
    for (const char* initial :
         {R"json(initial={"rho": 1, "u": "8*sign(x)", "v": "5*sign(y)", "p": 0.1})json",
          R"(initial={"rho": "x < 0 && y < 0", "u": 0, "v": 0, "p": "x < 0 && y < 0"})"}) {
      const Result result =
          run(wave("euler"), {"domain.x=[-0.5, 0.5]", height, initial, "domain.cells=[12, 10]",
                              "domain.boundary=wall", R"(time={"end": 0.03})", "output.frames=0"});
      ASSERT_TRUE(result.succeeded()) << height << initial << result.message;
      EXPECT_LT(std::abs(result.drift[0]), 1e-12);
    }
  }
}

TEST(Plane, RefusesWhatHasOneDimension) {
  for (const auto& [setting, reason] :
       {std::pair{"solver.coarse_operator=characteristic", "characteristic is one-dimensional"},
        {"scheme.flux=classic_lax_friedrichs", "a scheme of one dimension"},
        {"solver.space_ranks=2", "must divide the number of ranks, which is 1"},
        {R"(equation={"name": "buckley_leverett"})", "one space dimension"},
        {R"(ensemble={"members": 2})", "members have one dimension"}}) {
    const Settings settings = swirl + mgrit + Settings{setting};
    EXPECT_THAT([&] { run(wave("euler"), settings); },
                ::testing::ThrowsMessage<InputError>(::testing::HasSubstr(reason)));
  }
}

}  // namespace
}  // namespace chronoflux::runs
