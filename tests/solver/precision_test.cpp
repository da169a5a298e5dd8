// Single precision gives the answers of double precision to its own rounding, or is refused.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/random.hpp"
#include "tests/support/units.hpp"

namespace chronoflux::runs {
namespace {

const Settings single{"scheme.precision=single"};

/// For values of order one. Each stage rounds twice, and the roundings add up like a random walk. The
/// factor of 4 reaches from the typical cell to the worst.
double float_rounding(const Result& result) {
  return 4 * 0x1p-23 * std::sqrt(6.0 * static_cast<double>(result.plan.grid.steps));
}

std::string refusal(const std::string& equation, const Settings& settings) {
  try {
    run(wave(equation), single + settings);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

TEST(SinglePrecision, AgreesWithDoublesAndConservesForEveryLawAndScheme) {
  Random random(13);
  for (const EquationInfo& equation : catalog().equations) {
    for (const FluxInfo& flux : equation.fluxes) {
      for (const char* order : {"weno1", "weno3", "weno5", "weno7"}) {
        if (!flux.refusal.empty()) continue;
        Settings scheme{"scheme.flux=" + flux.name};
        if (flux.name != classic_flux_name) {
          scheme = scheme + Settings{fmt::format("scheme.reconstruction={}", order),
                                     "scheme.weights=" + random.pick({"js", "z"}),
                                     "scheme.variables=" + random.pick({"characteristic", "conserved"}),
                                     "scheme.integrator=" + random.pick({"ssprk2", "ssprk3"})};
        }
        SCOPED_TRACE(equation.name + ::testing::PrintToString(scheme));
        const Result found = run(wave(equation.name), scheme + single);
        const double difference =
            largest_difference(found.final_state, run(wave(equation.name), scheme).final_state);
        EXPECT_LT(difference, float_rounding(found));
        EXPECT_GT(difference, 1e-10) << "the run was not in floats";
        // The mean over 24 cells is that much steadier than one of them.
        for (const double drift : found.drift)
          EXPECT_LT(std::abs(drift), float_rounding(found) / std::sqrt(24));
      }
    }
  }
}

TEST(SinglePrecision, WorksInAnyUnitsThroughVacuumAndOverBeds) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> problems{
      {"euler", {"X < 0.5 ? 1 : 0.125", "0", "X < 0.5 ? 1 : 0.1"}},
      {"euler", {"1", "X < 0.5 ? -1 : 1", "0.4"}},
      {"shallow_water", {"X < 0.5 ? 1 : 0", "0"}},
      {"shallow_water", {"X < 0.3 ? 1 : 0.5", "0.1", "X < 0.6 ? 3000 + 0.2*X : 3000.3"}},
      {"burgers", {"0.3 + sin(2*pi*X)"}},
      {"advection", {"X < 0.5"}}};
  Random random(21);
  for (int trial = 0; trial < 24; ++trial) {
    const auto& [equation, primitive] = problems[trial % problems.size()];
    const Scales scales{random.power_of_ten(-24, 24), random.power_of_ten(-24, 24),
                        random.power_of_ten(-24, 24)};
    const Settings settings = in_units(equation, primitive, 0.2, scales) +
                              Settings{"domain.cells=40", "domain.boundary=outflow",
                                       "scheme.reconstruction=" + random.pick({"weno3", "weno5", "weno7"})};
    SCOPED_TRACE(::testing::PrintToString(settings));
    const Result found = run(wave(equation), settings + single);
    // Shocks and the limiter amplify rounding. A hundred times it is still far below the scheme's own error.
    EXPECT_LT(largest_difference(without_units(equation, found, scales),
                                 without_units(equation, run(wave(equation), settings), scales)),
              100 * float_rounding(found));
  }
}

TEST(SinglePrecision, EveryCoarseOperatorConvergesToSequentialStepping) {
  const std::vector<Settings> solvers{
      {"solver.coarse_operator=rediscretize", "solver.levels=3", "solver.cycle=F"},
      // A coarse level on another grid gains only the first digits, in doubles too.
      {"solver.coarse_operator=space_time", "solver.initial_guess=constant", "solver.tolerance=1e-3",
       "solver.levels=2", "time.end=0.1"},
      {"solver.coarse_operator=matched1", "scheme.flux=classic_lax_friedrichs", "solver.levels=2"},
      {"solver.coarse_operator=characteristic", "solver.coarsening=[4,2]", "time.end=0.6", "time.steps=121"}};
  for (const std::string& equation : paper_equations) {
    for (const Settings& solver : solvers) {
      SCOPED_TRACE(equation + solver[0]);
      const Result found = run(wave(equation), single + solver + Settings{"solver.method=mgrit"});
      ASSERT_EQ(found.status, Status::converged) << found.message;
      EXPECT_LT(share_of_chunks(found), 0.5);
      // At worst, the residuals of all chunks add up.
      EXPECT_LT(largest_difference(found.final_state, run(wave(equation), single + solver).final_state),
                parse_case(wave(equation), single + solver).solver.tolerance *
                    static_cast<double>(found.plan.levels[1].steps));
    }
  }
}

TEST(SinglePrecision, RefusesWhatFloatsCannotDo) {
  using ::testing::HasSubstr;
  EXPECT_THAT(refusal("euler", {"solver.method=auto", "solver.tolerance=1e-8"}), HasSubstr("out of reach"));
  EXPECT_EQ(refusal("euler", {"solver.tolerance=1e-8"}), "");
  EXPECT_THAT(refusal("euler", {"initial.rho=1.2", "initial.u=0", "initial.p=1 + 1e-6*sin(2*pi*x)"}),
              HasSubstr("the data vary by"));
  // No step would change a cell by as much as its last place.
  EXPECT_THAT(refusal("burgers", {"time.steps=1e8"}), HasSubstr("100000000 steps"));
  EXPECT_THAT(refusal("shallow_water", {"equation.bed=-1e4*x", "domain.boundary=wall"}),
              HasSubstr("with the bed's"));
  EXPECT_THAT(refusal("euler", {"initial.u=1", "initial.p=1e-9"}), HasSubstr("cannot hold"));
  EXPECT_THAT(refusal("euler", {"initial.rho=x < 0.5 ? 1 : 1e-30", "initial.p=x < 0.5 ? 1 : 1e-30"}),
              HasSubstr("cannot hold"));
  EXPECT_THAT(refusal("euler", {R"(solver.coarse_schemes=[{"precision": "double"}])"}),
              HasSubstr("one precision"));
}

}  // namespace
}  // namespace chronoflux::runs
