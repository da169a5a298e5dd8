#include <cmath>

#include "kernels/laws/law_model.hpp"

namespace chronoflux {

/// f(u) = u² / (u² + M (1 - u)²). The flux is not convex, so a wave between two states can be faster than
/// both.
template <class Real>
struct BuckleyLeverett {
  static constexpr int components = 1;
  using KernelReal = Real;
  using U = State<1, Real>;

  Real mobility_ratio;
  State<3, Real> inflections{};
  State<3, Real> inflection_speeds{};

  explicit BuckleyLeverett(const Parameters& parameters)
      : mobility_ratio(static_cast<Real>(parameters.at("mobility_ratio"))) {
    // f'' vanishes at the roots of 2u³ - 3u² + M / (1 + M).
    const double angle = std::acos((1 - double{mobility_ratio}) / (1 + double{mobility_ratio}));
    const double turn = 2 * std::acos(-1.0);
    for (int k = 0; k < 3; ++k) {
      inflections[k] = static_cast<Real>(0.5 + std::cos((angle + k * turn) / 3));
      inflection_speeds[k] = speed(inflections[k]);
    }
  }

  /// The law has no dimensions.
  static Units adopt_units(Parameters& /*parameters*/, const Units& /*wanted*/) { return {}; }

  KOKKOS_FORCEINLINE_FUNCTION Real mobility(Real u) const { return u * u + mobility_ratio * square(1 - u); }
  KOKKOS_FORCEINLINE_FUNCTION Real speed(Real u) const {
    return 2 * mobility_ratio * u * (1 - u) / square(mobility(u));
  }

  KOKKOS_FORCEINLINE_FUNCTION U flux(const U& u) const { return {{u[0] * u[0] / mobility(u[0])}}; }
  KOKKOS_FORCEINLINE_FUNCTION Real max_speed(const U& u) const { return math::fabs(speed(u[0])); }
  KOKKOS_FORCEINLINE_FUNCTION Eigensystem<1, Real> eigensystem(const U& u) const {
    return scalar_eigensystem<Real>(speed(u[0]));
  }

  KOKKOS_FORCEINLINE_FUNCTION SpeedRangeOf<Real> speed_range(const U& left, const U& right) const {
    const Real on_left = speed(left[0]);
    const Real on_right = speed(right[0]);
    SpeedRangeOf<Real> range{smaller(on_left, on_right), larger(on_left, on_right)};
    CHRONOFLUX_UNROLL
    for (int k = 0; k < 3; ++k) {
      const Real inside = lies_between(inflections[k], left, right) ? inflection_speeds[k] : on_left;
      range = {smaller(range.lowest, inside), larger(range.highest, inside)};
    }
    return range;
  }

  /// Godunov's flux. It is Roe's wherever the flux is monotone between the states, and elsewhere no local
  /// entropy fix would find the right solution. The flux's only extremes are f(0) = 0 and f(1) = 1.
  KOKKOS_FORCEINLINE_FUNCTION U roe_flux(const U& left, const U& right) const {
    const Real on_left = flux(left)[0];
    const Real on_right = flux(right)[0];
    const Real least = lies_between(0, left, right) ? 0 : smaller(on_left, on_right);
    const Real most = lies_between(1, left, right) ? 1 : larger(on_left, on_right);
    return {{left[0] <= right[0] ? least : most}};
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION static bool lies_between(Real u, const U& left, const U& right) {
    return (left[0] - u) * (right[0] - u) < 0;
  }
};

Equation buckley_leverett_equation(CompiledUnit /*unit*/) {
  return make_equation<BuckleyLeverett<CompiledUnit::Real>>(
      {"buckley_leverett", {"u"}, {{"mobility_ratio", 0.25, 0}}});
}

}  // namespace chronoflux
