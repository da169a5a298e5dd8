#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "tests/support/runs.hpp"

namespace chronoflux::runs {
namespace {

const double not_computed = std::nan("");

std::vector<std::string> fluxes_of(const std::string& equation) {
  std::vector<std::string> names;
  for (const FluxInfo& flux : find_equation(equation).info.fluxes) {
    if (flux.refusal.empty() && flux.name != classic_flux_name) names.push_back(flux.name);
  }
  return names;
}

/// After one period, a wave of density in a uniform flow is back where it began.
double error_after_one_period(const std::string& equation, int cells, const Settings& scheme) {
  Frames frames;
  const Settings problem{fmt::format("domain.cells={}", cells), "time.end=1",
                         equation == "euler"
                             ? R"json(initial={"rho": "2 + sin(2*pi*x)", "u": 1, "p": 0.1})json"
                             : "initial.u=sin(2*pi*x)"};
  const Result result = run(wave(equation), problem + scheme, &frames);
  return largest_difference(result.final_state, frames.states.front());
}

TEST(Order, OfEveryReconstruction) {
  for (const char* equation : {"advection", "euler"}) {
    for (const int order : {1, 3, 5, 7}) {
      for (const char* weights : {"js", "z"}) {
        // Jiang and Shu's weights lose order at a crest unless epsilon outweighs its roughness.
        const Settings scheme{fmt::format("scheme.reconstruction=weno{}", order),
                              fmt::format("scheme.weights={}", weights), "scheme.epsilon=10",
                              fmt::format("time.steps={}", order == 7 ? 2500 : 600)};
        const int cells = order == 1 ? 100 : 12;
        const double ratio = error_after_one_period(equation, cells, scheme) /
                             error_after_one_period(equation, 2 * cells, scheme);
        EXPECT_NEAR(std::log2(ratio), order, 0.3) << equation << " " << weights;
      }
    }
  }
}

TEST(Order, FiveWithTheDefaultEpsilonAndZWeightsAreCloser) {
  const Settings js{"time.steps=2000"};
  const double fine = error_after_one_period("advection", 64, js);
  EXPECT_NEAR(std::log2(error_after_one_period("advection", 32, js) / fine), 5, 0.3);
  EXPECT_LT(error_after_one_period("advection", 64, js + Settings{"scheme.weights=z"}), fine / 3);
}

TEST(Order, OfEveryIntegrator) {
  int order = 0;
  for (const char* integrator : {"euler", "ssprk2", "ssprk3"}) {
    const auto final_state = [&](int steps) {
      return run(wave("euler"), {fmt::format("scheme.integrator={}", integrator), "scheme.flux=rusanov",
                                 "time.end=0.1", "initial.u=2", fmt::format("time.steps={}", steps)})
          .final_state;
    };
    const std::vector<double> middle = final_state(128);
    const double ratio =
        largest_difference(final_state(64), middle) / largest_difference(middle, final_state(256));
    EXPECT_NEAR(std::log2(ratio), ++order, 0.2) << integrator;
  }
}

TEST(Conservation, HoldsThroughShocksForEveryEquationAndFlux) {
  for (const EquationInfo& equation : catalog().equations) {
    for (const std::string& flux : fluxes_of(equation.name)) {
      for (const char* variables : {"characteristic", "conserved"}) {
        const Result result = run(wave(equation.name), {"time.end=1", "time.steps=100", "scheme.flux=" + flux,
                                                        fmt::format("scheme.variables={}", variables)});
        ASSERT_TRUE(result.succeeded()) << equation.name << " " << flux;
        for (const double drift : result.drift) EXPECT_NEAR(drift, 0, 1e-14) << equation.name << " " << flux;
      }
    }
  }
}

TEST(Laws, AgreeWithTheirOwnFluxes) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> value(0.1, 2);
  for (const Equation& equation : built_in_equations()) {
    const Parameters parameters = parse_case(wave(equation.info.name)).equation.parameters;
    for (int trial = 0; trial < 50; ++trial) {
      const std::vector<double> primitive{value(random), value(random) - 1, value(random)};
      std::vector<double> state(equation.info.conserved.size());
      equation.info.to_conserved(parameters, primitive.data(), state.data());
      EXPECT_EQ(equation.check(parameters, state), "") << equation.info.name;
    }
  }
}

TEST(Fault, EntropyGlitch) {
  const Result result =
      run(wave("burgers"), {"domain.x=[-1,1]", "domain.cells=200", "domain.boundary=outflow", "time.cfl=0.8",
                            "time.end=0.5", "initial.u=x < 0 ? -1 : 1", "scheme.reconstruction=weno1"});
  std::vector<double> fan = result.x;
  for (double& x : fan) x = std::clamp(x / 0.5, -1.0, 1.0);
  // A glitch would keep the whole jump of 2 at the centre. First order rounds the fan's corners by √Δx.
  EXPECT_LT(largest_difference(result.final_state, fan), std::sqrt(2.0 / 200));
}

TEST(Fault, LostMirrorSymmetry) {
  for (const std::string& flux : fluxes_of("euler")) {
    const Result result =
        run(wave("euler"), {R"(initial={"rho": 1, "u": "x < 0.5 ? 1 : -1", "p": 1})", "domain.cells=64",
                            "domain.boundary=outflow", "time.cfl=0.8", "scheme.flux=" + flux});
    std::vector<double> mirrored = result.final_state;
    for (std::size_t i = 0; i < mirrored.size(); ++i) {
      mirrored[i] = (i / 64 == 1 ? -1 : 1) * result.final_state[i / 64 * 64 + 63 - i % 64];
    }
    EXPECT_LE(largest_difference(result.final_state, mirrored), 1e-12) << flux;
  }
}

TEST(Fault, CancellationInWeno) {
  for (const char* order : {"weno3", "weno5", "weno7"}) {
    const auto step_on = [&](const char* offset) {
      return run(wave("advection"), {fmt::format("initial.u={} + (x < 0.5)", offset),
                                     fmt::format("scheme.reconstruction={}", order)})
          .final_state;
    };
    std::vector<double> lowered = step_on("1e8");
    for (double& value : lowered) value -= 1e8;
    EXPECT_LT(largest_difference(lowered, step_on("0")), 1e-6) << order;
  }
}

TEST(Fault, GhostCellsOfATinyGrid) {
  for (const char* boundary : {"periodic", "outflow", "wall", "inflow"}) {
    const Settings constant{R"(initial={"rho": 2, "u": 0, "p": 3})", "scheme.reconstruction=weno7",
                            fmt::format("domain.boundary={}", boundary)};
    EXPECT_THROW(run(wave("euler"), constant + Settings{"domain.cells=3"}), InputError);
    for (int cells = 4; cells <= 8; ++cells) {
      Frames frames;
      const Result result =
          run(wave("euler"), constant + Settings{fmt::format("domain.cells={}", cells)}, &frames);
      EXPECT_EQ(result.final_state, frames.states.front()) << boundary << cells;
    }
  }
}

TEST(Fault, OneStepTooMany) {
  // At a CFL number of 1, upwinding moves the data by exactly one cell a step.
  for (const int steps : {10, 65}) {
    Frames frames;
    const Result result =
        run(wave("advection"),
            {"time.end=1", fmt::format("time.steps={}", steps), fmt::format("domain.cells={}", steps),
             "scheme.reconstruction=weno1", "scheme.integrator=euler"},
            &frames);
    EXPECT_EQ(result.plan.grid.steps, steps);
    EXPECT_EQ(frames.times.back(), 1.0);
    EXPECT_LT(largest_difference(result.final_state, frames.states.front()), 1e-13);
  }
}

TEST(Fault, WallStatesSwapped) {
  for (const std::string& flux : fluxes_of("shallow_water")) {
    const Settings dam{R"(initial={"h": "abs(x) < 0.25 ? 1 : 0.3", "u": 0})", "time.end=0.6",
                       "time.steps=100", "scheme.flux=" + flux};
    const Result walls = run(wave("shallow_water"), dam + Settings{"domain.boundary=wall"});
    const Result doubled = run(wave("shallow_water"), dam + Settings{"domain.x=[-1,1]", "domain.cells=48"});
    std::vector<double> right_half(doubled.final_state.begin() + 24, doubled.final_state.begin() + 48);
    right_half.insert(right_half.end(), doubled.final_state.begin() + 72, doubled.final_state.end());
    EXPECT_NEAR(walls.drift.at(0), 0, 1e-14) << flux;
    EXPECT_LT(largest_difference(walls.final_state, right_half), 1e-11) << flux;
  }
}

TEST(Fault, BlowUpIsNeverASuccess) {
  const Result overflowing = run(wave("burgers"), {"time.end=64"});
  EXPECT_EQ(overflowing.status, Status::diverged);
  EXPECT_NE(overflowing.message.find("cell"), std::string::npos) << overflowing.message;
  EXPECT_TRUE(overflowing.final_state.empty());
  const Result still_finite =
      run(wave("advection"), {"time.end=20", "time.steps=20", "scheme.reconstruction=weno1"});
  EXPECT_EQ(still_finite.status, Status::diverged);
}

TEST(Inflow, HoldsTheInitialEdgeState) {
  const Result result = run(wave("advection"), {R"(domain.boundary={"left": "inflow", "right": "outflow"})",
                                                "time.end=4", "time.cfl=0.8", "initial.u=x < 0.1 ? 2 : 0"});
  EXPECT_LT(largest_difference(result.final_state, std::vector<double>(24, 2.0)), 1e-8);
}

TEST(Positivity, ChangesNothingAwayFromVacuum) {
  for (const char* name : {"sod", "lax", "dam_break_wet", "dam_break_transonic", "shu_osher"}) {
    const auto with = [&](const char* setting) {
      return solve(read_case(fmt::format("{}/configs/{}.json", CHRONOFLUX_SOURCE_DIR, name),
                             {"domain.cells=100", setting}))
          .final_state;
    };
    EXPECT_LE(largest_difference(with("scheme.positivity=true"), with("scheme.positivity=false")), 1e-12)
        << name;
  }
}

TEST(Positivity, AndTheCflBoundHoldForRandomViolentJumps) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> unit(0, 1);
  const auto jumps = [&](const auto& value) {
    return fmt::format("x < 0.3 ? {} : (x < 0.6 ? {} : {})", value(), value(), value());
  };
  const auto thin = [&] { return std::pow(10, -6 * unit(random)); };
  const auto thin_or_dry = [&] { return unit(random) < 0.3 ? 0 : thin(); };
  const auto fast = [&] { return 8 * unit(random) - 4; };
  for (int trial = 0; trial < 48; ++trial) {
    const std::string equation = trial % 2 == 0 ? "euler" : "shallow_water";
    const std::vector<std::string> fluxes = fluxes_of(equation);
    Settings settings{"domain.cells=40",
                      "time.cfl=0.8",
                      "time.end=0.05",
                      "domain.boundary=wall",
                      "initial.u=" + jumps(fast),
                      "scheme.flux=" + fluxes[random() % fluxes.size()],
                      fmt::format("scheme.reconstruction=weno{}", 3 + 2 * (trial % 3))};
    if (equation == "euler") {
      settings = settings + Settings{"initial.rho=" + jumps([&] { return std::sqrt(thin()); }),
                                     "initial.p=" + jumps(thin)};
    } else {
      settings.push_back("initial.h=" + jumps(thin_or_dry));
    }
    const Result result = run(wave(equation), settings);
    ASSERT_TRUE(result.succeeded()) << ::testing::PrintToString(settings) << result.message;
    EXPECT_LE(result.peak_cfl, 0.8);
    EXPECT_NEAR(result.drift[0], 0, 1e-14);
  }
}

TEST(Positivity, NohsProblemStartsWithoutPressure) {
  for (const std::string& flux : fluxes_of("euler")) {
    const Result result =
        run(wave("euler"),
            {"equation.gamma=5/3", R"(initial={"rho": 1, "u": "x < 0.5 ? 1 : -1", "p": 0})",
             "domain.cells=100", "domain.boundary=outflow", R"(time={"end": 0.6})", "scheme.flux=" + flux});
    ASSERT_TRUE(result.succeeded()) << flux << result.message;
    // The shocks stand at 0.5 ± 0.2. Between them the gas is at rest, with a density of 4 and an energy of 2.
    EXPECT_NEAR(result.final_state[60], 4, 0.08) << flux;
    EXPECT_NEAR(result.final_state[260], 2, 0.04) << flux;
    EXPECT_NEAR(result.final_state[90], 1, 1e-9) << flux;
  }
}

TEST(Positivity, ColdStreamsPartWithoutNoise) {
  const Result result =
      run(wave("euler"), {R"(initial={"rho": 1, "u": "x < 0.5 ? -1 : 1", "p": 0})", "domain.cells=200",
                          "domain.boundary=outflow", R"(time={"end": 0.2})"});
  ASSERT_TRUE(result.succeeded()) << result.message;
  // The gas ends at x = 0.3, which is cell 60.
  for (int cell = 0; cell < 52; ++cell) EXPECT_NEAR(result.final_state[cell], 1, 0.01) << cell;
}

TEST(Positivity, GasExpandsIntoAnExactVacuum) {
  const Settings tube{R"(initial={"rho": "x < 0.5", "u": 0, "p": "x < 0.5"})", "domain.cells=200",
                      "domain.boundary=wall", R"(time={"end": 0.05})"};
  for (const char* method : {"solver.method=sequential", "solver.method=mgrit"}) {
    const Result result = run(wave("euler"), tube + Settings{method});
    ASSERT_TRUE(result.succeeded()) << result.message;
    double error = 0;
    for (int i = 0; i < 200; ++i) {
      // Toro's (4.76), for γ = 1.4.
      const double sound = 5.0 / 6 - (result.x[i] - 0.5) / (0.05 * 6 * std::sqrt(1.4));
      error += std::abs(result.final_state[i] - std::pow(std::clamp(sound, 0.0, 1.0), 5)) / 200;
    }
    // No more than a jump of 1 that is one cell out of place.
    EXPECT_LT(error, 1.0 / 200) << method;
    EXPECT_NEAR(result.drift[0], 0, 1e-12);
  }
  for (const char* bad :
       {R"(initial={"rho": 0, "u": 0, "p": 1})", R"(initial={"rho": 1, "u": 5, "p": -1e-9})"})
    EXPECT_THROW(run(wave("euler"), {bad}), InputError) << bad;
}

TEST(Fault, MirrorSymmetryAtADryFront) {
  for (const std::string& flux : fluxes_of("shallow_water")) {
    for (const char* order : {"weno3", "weno5", "weno7"}) {
      const auto depths = [&](const char* initial) {
        std::vector<double> state =
            run(wave("shallow_water"), {initial, "initial.u=0", "domain.cells=100", "domain.boundary=outflow",
                                        R"(time={"end": 0.05})", "scheme.flux=" + flux,
                                        fmt::format("scheme.reconstruction={}", order)})
                .final_state;
        state.resize(100, not_computed);
        return state;
      };
      const std::vector<double> mirrored = depths("initial.h=x > 0.5");
      EXPECT_LE(largest_difference(depths("initial.h=x < 0.5"), {mirrored.rbegin(), mirrored.rend()}), 1e-12)
          << flux << order;
    }
  }
}

TEST(Fault, OvershootAtAContact) {
  const Settings pulse{"domain.x=[-1,1]", "domain.cells=100", R"(time={"end": 8})"};
  for (const char* scheme :
       {R"(scheme={"reconstruction": "weno7"})", R"(scheme={"reconstruction": "weno7", "weights": "z"})",
        R"(scheme={"integrator": "ssprk2"})"}) {
    const Result result = run(wave("advection"), pulse + Settings{scheme, "initial.u=abs(x) < 0.3"});
    EXPECT_LT(largest_difference(result.final_state, std::vector<double>(100, 0.5)), 0.5 + 2e-3) << scheme;
  }
  const Settings seventh = pulse + Settings{"scheme.reconstruction=weno7"};
  Result gas = run(wave("euler"),
                   seventh + Settings{"initial.rho=1 + (abs(x) < 0.3)", "initial.u=1", "initial.p=0.01"});
  gas.final_state.resize(100, not_computed);
  EXPECT_LT(largest_difference(gas.final_state, std::vector<double>(100, 1.5)), 0.5 + 2e-3);
  // Smooth data need no shorter step, and steps that are given stay.
  EXPECT_GT(plan_run(parse_case(wave("advection"), seventh)).levels[0].cfl, 0.75);
  const Plan given = plan_run(parse_case(
      wave("advection"), seventh + Settings{"initial.u=x < 0", R"(time={"end": 8, "steps": 500})"}));
  EXPECT_EQ(given.grid.steps, 500);
  EXPECT_EQ(given.warnings.size(), 1U);
}

}  // namespace
}  // namespace chronoflux::runs
