#include "kernels/laws/law_model.hpp"
#include "kernels/numerics/roots.hpp"

namespace chronoflux {

/// An ideal gas. The state is density, momentum and total energy.
struct Euler {
  static constexpr int components = 3;
  using U = State<3>;

  double gamma;

  explicit Euler(const Parameters& parameters) : gamma(parameters.at("gamma")) {}

  static Units adopt_units(Parameters& /*parameters*/, const Units& wanted) { return wanted; }

  KOKKOS_FORCEINLINE_FUNCTION double pressure(const U& u) const { return pressure(u, u[1] * (1 / u[0])); }

  KOKKOS_FORCEINLINE_FUNCTION U flux(const U& u) const { return flux(u, u[1] * (1 / u[0])); }

  KOKKOS_FORCEINLINE_FUNCTION double max_speed(const U& u) const {
    return (math::fabs(u[1]) + impedance(u)) * (1 / u[0]);
  }

  KOKKOS_FORCEINLINE_FUNCTION Eigensystem<3> eigensystem(const U& u) const {
    // One division yields both 1/ρ and 1/c.
    const double rho_c = impedance(u);
    const double shared = 1 / (u[0] * rho_c);
    const double volume = shared * rho_c;
    const double v = u[1] * volume;
    return waves(v, (u[2] + pressure(u, v)) * volume, rho_c * volume, shared * u[0] * u[0]);
  }

  KOKKOS_FORCEINLINE_FUNCTION RoeFace<3> roe_face(const U& left, const U& right) const {
    const Side a = side(left);
    const Side b = side(right);
    const double share = 1 / (a.root + b.root);
    const double v = (a.root_velocity + b.root_velocity) * share;
    const double enthalpy = (a.root_enthalpy + b.root_enthalpy) * share;
    const double c_squared = (gamma - 1) * (enthalpy - 0.5 * v * v);
    const double inverse_c = inverse_sqrt(c_squared);
    return {a.flux, b.flux, a.speeds, b.speeds, waves(v, enthalpy, c_squared * inverse_c, inverse_c)};
  }

  /// Roe's flux away from sonic points, where the sound waves need no entropy fix and so no roots at the
  /// sides.
  KOKKOS_FORCEINLINE_FUNCTION QuickFlux<3> quick_roe_flux(const U& left, const U& right) const {
    const double product = left[0] * right[0];
    const double density = math::sqrt(product);
    const double left_weight = left[0] + density;
    const double right_weight = right[0] + density;
    const double inverse_product = 1 / product;
    const double share = 1 / (left_weight + right_weight);
    const double left_volume = inverse_product * right[0];
    const double right_volume = inverse_product * left[0];
    const double left_v = left[1] * left_volume;
    const double right_v = right[1] * right_volume;
    const double left_p = pressure(left, left_v);
    const double right_p = pressure(right, right_v);
    const double v = (left_weight * left_v + right_weight * right_v) * share;
    const double enthalpy = (right_weight * (left[2] + left_p) + left_weight * (right[2] + right_p)) *
                            (inverse_product * density) * share;
    const double kinetic = 0.5 * v * v;
    const double c_squared = (gamma - 1) * (enthalpy - kinetic);
    const double c = math::sqrt(c_squared);

    // The contact is transonic wherever the gas is nearly at rest, so it has its fix here.
    const double fan = larger(narrowest_fan, larger(v - left_v, right_v - v));
    const double inverse = 1 / (c_squared * fan);  // Need not wait for the root.
    const double inverse_c_squared = inverse * fan;
    const double inverse_c = inverse_c_squared * c;
    const double contact_speed =
        math::fabs(v) + square(larger(0, fan - math::fabs(v))) * (0.5 * c_squared * inverse);

    const double compression = (right_p - left_p) * inverse_c_squared;
    const double push = density * (right_v - left_v) * inverse_c;
    const double slow = math::fabs(v - c) * (compression - push);
    const double fast = math::fabs(v + c) * (compression + push);
    const double contact = contact_speed * (right[0] - left[0] - compression);
    const double even = 0.5 * (fast + slow);
    const double odd = 0.5 * c * (fast - slow);
    const U dissipation{
        {even + contact, v * (even + contact) + odd, enthalpy * even + v * odd + kinetic * contact}};

    // A side's sound speed differs from c by at most the difference of their squares over c.
    const double sound_change = larger(math::fabs(gamma * left_p * left_volume - c_squared),
                                       math::fabs(gamma * right_p * right_volume - c_squared));
    return {0.5 * (flux(left, left_v) + flux(right, right_v) - dissipation),
            math::fabs(math::fabs(v) - c) - math::fabs(right_v - left_v) - sound_change * inverse_c};
  }

  KOKKOS_FORCEINLINE_FUNCTION U reflect(const U& u) const { return {{u[0], -u[1], u[2]}}; }

  /// Compares density and internal energy, multiplied out so that nothing is divided.
  KOKKOS_FORCEINLINE_FUNCTION bool keeps(const U& before, const U& after, double fraction) const {
    const double spare_energy =
        density_times_heat(after) * before[0] - fraction * (density_times_heat(before) * after[0]);
    return smaller(spare_energy, after[0] - fraction * before[0]) > 0;
  }

  U from_primitive(const U& primitive) const {
    const double momentum = primitive[0] * primitive[1];
    return {{primitive[0], momentum, primitive[2] / (gamma - 1) + 0.5 * momentum * primitive[1]}};
  }

  const char* defect(const U& u) const {
    if (u[0] < 0) return "the density rho is negative";
    if (u[0] == 0)
      return u[1] != 0 || u[2] != 0 ? "the density rho is zero, but its momentum or pressure is not"
                                    : nullptr;
    return u[2] - 0.5 * u[1] * (u[1] / u[0]) < -least_heat * u[2] || u[2] < 0 ? "the pressure p is negative"
                                                                              : nullptr;
  }

  /// Sound has no speed in a vacuum or in gas without pressure, so a trace of each takes their place.
  KOKKOS_FORCEINLINE_FUNCTION U admitted(const U& u, const Units& scale) const {
    const U gas = u[0] > least_density ? u : U{{vacuum_density * scale.amount, 0, 0}};
    const double kinetic = 0.5 * gas[1] * (gas[1] / gas[0]);
    const bool cold = gas[2] - kinetic <= least_heat * kinetic;
    return {{gas[0], gas[1],
             cold ? kinetic + trace_heat * larger(gas[0] * square(scale.speed), kinetic) : gas[2]}};
  }

  /// In cold gas the three eigenvectors all but coincide, and reconstructing along them turns a jump in
  /// velocity into noise in the density. Those of a warmer gas stay apart.
  KOKKOS_FORCEINLINE_FUNCTION U warmed(const U& u, double heat) const {
    return {{u[0], u[1], u[2] + heat * u[0]}};
  }

 private:
  /// In the kernels' units, where the densest gas and the fastest wave are of order one. Products of four
  /// densities must be normal numbers, and the internal energy must outlast the rounding of the kinetic.
  static constexpr double least_density = 1e-60;
  static constexpr double vacuum_density = 1e-14;
  static constexpr double least_heat = 1e-14;
  static constexpr double trace_heat = 1e-12;

  /// One side of a face, with Roe's weight √ρ.
  struct Side {
    double root;
    double root_velocity;
    double root_enthalpy;
    U flux;
    U speeds;
  };

  KOKKOS_FORCEINLINE_FUNCTION static double density_times_heat(const U& u) {
    return u[0] * u[2] - 0.5 * u[1] * u[1];
  }

  /// ρ c
  KOKKOS_FORCEINLINE_FUNCTION double impedance(const U& u) const {
    return math::sqrt(gamma * (gamma - 1) * density_times_heat(u));
  }

  KOKKOS_FORCEINLINE_FUNCTION double pressure(const U& u, double v) const {
    return (gamma - 1) * (u[2] - 0.5 * u[1] * v);
  }

  KOKKOS_FORCEINLINE_FUNCTION U flux(const U& u, double v) const {
    const double p = pressure(u, v);
    return {{u[1], u[1] * v + p, (u[2] + p) * v}};
  }

  KOKKOS_FORCEINLINE_FUNCTION Side side(const U& u) const {
    const double inverse_root = inverse_sqrt(u[0]);
    const double root_velocity = u[1] * inverse_root;
    const double v = root_velocity * inverse_root;
    const double c = impedance(u) * inverse_root * inverse_root;
    return {u[0] * inverse_root,
            root_velocity,
            (u[2] + pressure(u, v)) * inverse_root,
            flux(u, v),
            {{v - c, v, v + c}}};
  }

  KOKKOS_FORCEINLINE_FUNCTION Eigensystem<3> waves(double v, double enthalpy, double c,
                                                   double inverse_c) const {
    // The acoustic rows are the half sum and half difference of dp / c² and ρ du / c.
    const double kinetic = 0.5 * v * v;
    const double b = (0.5 * (gamma - 1)) * inverse_c * inverse_c;
    const U compression{{b * kinetic, -b * v, b}};
    const double push = 0.5 * inverse_c;
    const double drag = push * v;
    return {{{v - c, v, v + c}},
            {{{compression[0] + drag, compression[1] - push, b}},
             {{1 - 2 * compression[0], -2 * compression[1], -2 * b}},
             {{compression[0] - drag, compression[1] + push, b}}},
            {{{1, v - c, enthalpy - v * c}}, {{1, v, kinetic}}, {{1, v + c, enthalpy + v * c}}}};
  }
};

Equation euler_equation() {
  return make_equation<Euler>({"euler", {"rho", "rho_u", "E"}, {{"gamma", 1.4, 1}}, {"rho", "u", "p"}});
}

}  // namespace chronoflux
