#include <fmt/core.h>
#include <gtest/gtest.h>

#include <chronoflux/law.hpp>
#include <cmath>
#include <random>

#include "kernels/numerics/roots.hpp"
#include "tests/support/runs.hpp"

namespace chronoflux::runs {

/// Shallow water as a user might write it, with the least that a law must have.
struct BareWater {
  static constexpr int components = 2;

  KOKKOS_INLINE_FUNCTION State<2> flux(const State<2>& u) const {
    return {{u[1], u[1] * u[1] / u[0] + 0.5 * 9.81 * u[0] * u[0]}};
  }
  KOKKOS_INLINE_FUNCTION double max_speed(const State<2>& u) const {
    return math::fabs(u[1] / u[0]) + math::sqrt(9.81 * u[0]);
  }
};

namespace {

TEST(UserLaw, WithAFluxAndASpeedMatchesTheBuiltInOneUnderMgrit) {
  register_law<BareWater>({"bare_water", {"depth", "discharge"}});
  EXPECT_THROW(register_law<BareWater>({"euler", {"a", "b"}}), InputError);
  const Settings own{"equation.name=bare_water",
                     R"json(initial={"depth": "0.08 + 0.03*sin(2*pi*x)", "discharge": 0})json"};
  const Result expected =
      run(wave("shallow_water"), {"initial.u=0", "scheme.flux=lax_friedrichs", "scheme.variables=conserved"});
  const Result found = run(wave("shallow_water"), own + mgrit + Settings{"solver.coarse_operator=auto"});
  EXPECT_EQ(found.status, Status::converged);
  EXPECT_LT(share_of_chunks(found), 0.5);
  EXPECT_LT(largest_difference(found.final_state, expected.final_state), 1e-12);
  for (const char* needs_more : {"scheme.flux=roe", "domain.boundary=wall",
                                 "solver.coarse_operator=characteristic", "scheme.precision=single"}) {
    EXPECT_THROW(run(wave("shallow_water"), own + mgrit + Settings{needs_more}), InputError) << needs_more;
  }
}

TEST(UserLaw, HasTheSameSolutionInAnyUnits) {
  register_law<BareWater>({"water_in_units", {"depth", "discharge"}});
  const auto depths = [](double unit) {
    const Result result =
        run(wave("shallow_water"),
            {"equation.name=water_in_units", "scheme.epsilon=relative",
             fmt::format("time.end={}", 0.1 / std::sqrt(unit)),
             fmt::format(R"json(initial={{"depth": "{}*(x < 0.5 ? 1 : 0.3)", "discharge": 0}})json", unit)});
    std::vector<double> values(24);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = result.final_state.at(i) / unit;
    return values;
  };
  for (const double unit : {1e-24, 1e24})
    EXPECT_LT(largest_difference(depths(unit), depths(1)), 1e-12) << unit;
}

/// The same with eigenvectors, one of whose entries can be spoilt.
struct FullWater : BareWater {
  double speed_factor = 1;
  double left_factor = 1;

  Eigensystem<2> eigensystem(const State<2>& u) const {
    const double v = u[1] / u[0];
    const double c = speed_factor * std::sqrt(9.81 * u[0]);
    const double scale = left_factor * 0.5 / c;
    return {{{v - c, v + c}},
            {{{(v + c) * scale, -scale}}, {{(c - v) * scale, scale}}},
            {{{1, v - c}}, {{1, v + c}}}};
  }
};

TEST(UserLaw, TheSelfCheckNamesAMistake) {
  const State<2> state{{2, 0.7}};
  EXPECT_EQ(check_law(FullWater{}, state), "");
  EXPECT_NE(check_law(FullWater{{}, 0.99, 1}, state).find("Jacobian"), std::string::npos);
  EXPECT_NE(check_law(FullWater{{}, 1, 1.01}, state).find("left eigenvectors"), std::string::npos);
}

TEST(InverseSqrt, IsAccurateOverTheWholeRangeAndRejectsTheRest) {
  std::mt19937 random(4);
  std::uniform_real_distribution<double> exponent(-300, 300);
  for (int trial = 0; trial < 10000; ++trial) {
    const double x = std::pow(10, exponent(random));
    ASSERT_NEAR(static_cast<double>(inverse_sqrt(x) * std::sqrt(static_cast<long double>(x)) - 1), 0, 3e-16)
        << x;
  }
  for (const double x : {0.0, -1.0, not_a_number}) EXPECT_FALSE(std::isfinite(inverse_sqrt(x)));
}

}  // namespace
}  // namespace chronoflux::runs
