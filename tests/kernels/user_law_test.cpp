#include <fmt/format.h>
#include <gtest/gtest.h>

#include <chronoflux/law.hpp>
#include <cmath>
#include <random>

#include "kernels/numerics/roots.hpp"
#include "tests/support/runs.hpp"

namespace chronoflux::runs {

/// Shallow water as a user might write it, without eigenvectors.
struct BareWater {
  static constexpr int components = 2;

  KOKKOS_INLINE_FUNCTION State<2> flux(const State<2>& u) const {
    return {{u[1], u[1] * u[1] / u[0] + 0.5 * 9.81 * u[0] * u[0]}};
  }
  KOKKOS_INLINE_FUNCTION double max_speed(const State<2>& u) const {
    return math::fabs(u[1] / u[0]) + math::sqrt(9.81 * u[0]);
  }

  // These bring a bed.
  static constexpr double dry_depth = 1e-40;
  KOKKOS_INLINE_FUNCTION double gravity() const { return 9.81; }
  KOKKOS_INLINE_FUNCTION double hydrostatic_pressure(double depth) const {
    return 0.5 * 9.81 * depth * depth;
  }
  KOKKOS_INLINE_FUNCTION double velocity(const State<2>& u) const { return u[1] / u[0]; }
};

/// Sound in a plane: the pressure and two velocities, with a speed of 2. The pressure has a source.
struct PlaneSound {
  static constexpr int components = 3;
  using U = State<3>;

  KOKKOS_INLINE_FUNCTION U flux(const U& u, UnitNormal n) const {
    return {{2 * (u[1] * n.x + u[2] * n.y), 2 * u[0] * n.x, 2 * u[0] * n.y}};
  }
  KOKKOS_INLINE_FUNCTION double max_speed(const U& /*u*/, UnitNormal /*n*/) const { return 2; }
  KOKKOS_INLINE_FUNCTION Eigensystem<3> eigensystem(const U& /*u*/, UnitNormal n) const {
    return {{{-2, 0, 2}},
            {{{0.5, -0.5 * n.x, -0.5 * n.y}}, {{0, -n.y, n.x}}, {{0.5, 0.5 * n.x, 0.5 * n.y}}},
            {{{1, -n.x, -n.y}}, {{0, -n.y, n.x}}, {{1, n.x, n.y}}}};
  }
  KOKKOS_INLINE_FUNCTION U reflect(const U& u, UnitNormal n) const {
    const double through = u[1] * n.x + u[2] * n.y;
    return {{u[0], u[1] - 2 * through * n.x, u[2] - 2 * through * n.y}};
  }
  /// The velocities' source keeps the pressure t (cos πx + 2 cos πy) at rest.
  KOKKOS_INLINE_FUNCTION U source(const U& /*u*/, double x, double y, double t) const {
    const double along_x = 3.141592653589793 * x;
    const double along_y = 3.141592653589793 * y;
    return {{math::cos(along_x) + 2 * math::cos(along_y), -2 * 3.141592653589793 * t * math::sin(along_x),
             -4 * 3.141592653589793 * t * math::sin(along_y)}};
  }
};

namespace {

TEST(UserLaw, WithAFluxAlongANormalRingsInABox) {
  register_law<PlaneSound>({"plane_sound", {"p", "u", "v"}});
  EXPECT_EQ(check_law(PlaneSound(), {{1, 2, 3}}), "");
  const Settings box{"equation.name=plane_sound", "domain.boundary=wall", R"(time={"end": 0.2})",
                     "output.frames=0", R"json(initial={"p": "cos(pi*x)*cos(pi*y)", "u": 0, "v": 0})json"};
  const auto error = [&](int cells) {
    const double pi = std::acos(-1.0);
    const Result result =
        run(wave("advection"), box + Settings{fmt::format("domain.cells=[{}, {}]", cells, 2 * cells)});
    double largest = 0;
    for (std::size_t cell = 0; cell < result.x.size() * result.y.size(); ++cell) {
      const double x = std::cos(pi * result.x[cell % cells]);
      const double y = std::cos(pi * result.y[cell / cells]);
      const double exact = x * y * std::cos(2 * std::sqrt(2) * pi * 0.2) + 0.2 * (x + 2 * y);
      largest = std::max(largest, std::abs(result.final_state.at(cell) - exact));
    }
    return largest;
  };
  // The source and this comparison are of second order.
  EXPECT_LT(error(16), 0.3 * error(8));
  EXPECT_THROW(run(wave("advection"), box), InputError);
}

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

TEST(UserLaw, WithAHydrostaticPressureFlowsOverABedLikeTheBuiltInOne) {
  register_law<BareWater>({"bedded_water", {"depth", "discharge"}});
  // The weights are linear, since the two laws scale epsilon differently.
  const Settings shared{"equation.bed=0.01*sin(2*pi*x) + 0.02*(abs(x - 0.5) < 0.25)",
                        "scheme.flux=rusanov",
                        "scheme.variables=conserved",
                        "scheme.epsilon=1e12",
                        "scheme.positivity=false",
                        "time.end=0.1",
                        "time.steps=20"};
  const Result expected = run(wave("shallow_water"), shared + Settings{R"(initial={"h": 0.1, "hu": 0.01})"});
  const Result found =
      run(wave("shallow_water"),
          shared + Settings{"equation.name=bedded_water", R"(initial={"depth": 0.1, "discharge": 0.01})"});
  ASSERT_TRUE(found.succeeded());
  EXPECT_LT(largest_difference(found.final_state, expected.final_state), 1e-12);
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
