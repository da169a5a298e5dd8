#include "case/members.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

#include "case/mixing.hpp"
#include "tests/support/ensembles.hpp"

namespace chronoflux::runs {
namespace {

TEST(Draws, MixAsSplitMix64Does) {
  // The first outputs of Vigna's splitmix64.c for the seed 1234567.
  EXPECT_EQ(mixed(1234567, 0), 6457827717110365317U);
  EXPECT_EQ(mixed(1234567, 1), 3203168211198807973U);
}

TEST(Draws, HaveTheirDistributionsAndAreIndependent) {
  constexpr int count = 40000;
  const Variation uniform{"a", Variation::Kind::uniform, {1, 3}};
  const Variation normal{"b", Variation::Kind::normal, {5, 2}};
  double low = 0;
  double mean = 0;
  double squares = 0;
  double beyond = 0;
  double across = 0;
  double along = 0;
  for (int member = 0; member < count; ++member) {
    const double a = value_for(uniform, 7, member);
    const double b = (value_for(normal, 7, member) - 5) / 2;
    ASSERT_TRUE(a >= 1 && a <= 3);
    low += a < 1.5 ? 1 : 0;
    mean += b;
    squares += b * b;
    beyond += std::abs(b) > 1.959964 ? 1 : 0;
    across += (a - 2) * b;
    along += (a - 2) * (value_for(uniform, 8, member + 1) - 2);
  }
  // Four standard errors of a quantity whose deviation is 1.
  const double error = 4 / std::sqrt(count);
  EXPECT_NEAR(low / count, 0.25, 0.44 * error);
  EXPECT_NEAR(mean / count, 0, error);
  EXPECT_NEAR(squares / count, 1, 1.42 * error);
  EXPECT_NEAR(beyond / count, 0.05, 0.22 * error);
  EXPECT_NEAR(across / count, 0, 0.58 * error);
  EXPECT_NEAR(along / count, 0, error / 3);
}

TEST(Parameters, ServeEveryFormula) {
  const Result named =
      run(wave("shallow_water"), {R"(parameters={"Top": 0.1, "pull": 4, "n": 12})", "initial.h=top + x/50",
                                  "equation.g=2*pull", "domain.cells=2*n", "equation.bed=top*x",
                                  R"(domain.boundary={"left": {"h": "top"}, "right": "wall"})"});
  const Result plain =
      run(wave("shallow_water"), {"initial.h=0.1 + x/50", "equation.g=8", "equation.bed=0.1*x",
                                  R"(domain.boundary={"left": {"h": 0.1}, "right": "wall"})"});
  EXPECT_EQ(largest_difference(named.final_state, plain.final_state), 0);
}

const Settings cfl_steps{R"(time={"end": 0.2})", "domain.cells=80"};

TEST(Ensemble, MembersEqualTheirRunsAlone) {
  const std::vector<std::pair<std::string, Settings>> problems{
      {"burgers", {"initial.u=a*sin(2*pi*x)"}},
      {"burgers", {"initial.u=1e-9*a*sin(2*pi*x)", "time.end=3e9", "time.adaptive=true", "solver.window=40"}},
      {"burgers", {"equation.viscosity=(a - 1)/500", "output.frames=300"}},
      {"advection", {"equation.speed=a - 3", "scheme.reconstruction=weno7", "initial.u=x < 0.5"}},
      {"euler", {"equation.gamma=1.2 + a/10", "initial.p=x < 0.5 ? a^4 : 0.1", "domain.boundary=wall"}},
      {"euler",
       {R"(initial={"rho": "x < a/10", "u": 0, "p": "x < a/10"})", "domain.boundary=outflow",
        "time.end=0.03"}},
      {"euler", {"initial.u=a/10", R"(time={"end": 0.1, "steps": 40})", "scheme.precision=single"}},
      {"shallow_water",
       {R"(initial={"h": "x < 0.3 ? a : 0", "u": 0})", "domain.boundary=wall", "time.end=0.03"}},
      {"shallow_water",
       {"equation.bed=-a*x/100", "equation.manning=a/100",
        R"json(domain.boundary={"left": {"hu": "a*sin(20*t)^2/50"}, "right": "outflow"})json"}},
      {"shallow_water", {R"(equation.source={"h": "a/10"})", "time.adaptive=false"}}};
  for (const auto& [equation, problem] : problems) {
    const Settings settings = cfl_steps + problem;
    SCOPED_TRACE(equation + ::testing::PrintToString(settings));
    expect_members_as_alone(wave(equation), settings, {1, 1.5, 2, 5, 9}, {"ensemble.group=3"});
  }
}

TEST(Ensemble, AMemberThatFailsLeavesTheOthersAlone) {
  Gathered gathered;
  const EnsembleResult result = gathered.run(
      wave("euler"), {R"(ensemble={"parameters": {"a": [0.5, -1, 1e5, 0.6], "b": [1.4, 1.4, 1.4, 1]}})",
                      "initial.p=a*(1 + x)", "equation.gamma=b", "parameters.b=1.4"});
  EXPECT_EQ(result.status, Status::diverged);
  EXPECT_EQ(result.tally.failed, 3);
  ASSERT_EQ(gathered.members.size(), 4U);
  EXPECT_LT(largest_difference(gathered.members[0].final_state,
                               run(wave("euler"), {"initial.p=0.5*(1 + x)"}).final_state),
            1e-13);
  const std::vector<std::string> causes{"", "pressure p is negative", "CFL number", "equation.gamma is 1"};
  for (int member = 1; member < 4; ++member) {
    EXPECT_NE(gathered.members[member].message.find(causes[member]), std::string::npos)
        << gathered.members[member].message;
    EXPECT_TRUE(std::isnan(gathered.members[member].frames.at(0)));
  }
}

}  // namespace
}  // namespace chronoflux::runs
