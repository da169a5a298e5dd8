#include "kernels/equations/gas_end.hpp"
#include "kernels/laws/law_model.hpp"
#include "kernels/numerics/roots.hpp"
#include "kernels/terms/gravity.hpp"

namespace chronoflux {

/// The waves of the paper's (22). The two sound waves are the half sum and half difference of dp / c² and ρ
/// du / c.
template <class Real>
struct GasBasis {
  using U = State<3, Real>;

  Real v;
  Real c;
  Real kinetic;
  Real enthalpy;
  Real half_inverse_c;
  Real half_heat_per_density;  ///< (γ - 1) / 2c²

  KOKKOS_FORCEINLINE_FUNCTION U strengths(const U& jump) const {
    const Real compression = half_heat_per_density * (kinetic * jump[0] + (jump[2] - v * jump[1]));
    const Real impulse = jump[1] - v * jump[0];
    return {{compression - half_inverse_c * impulse, jump[0] - 2 * compression,
             compression + half_inverse_c * impulse}};
  }

  KOKKOS_FORCEINLINE_FUNCTION U jump(const U& strengths) const {
    const Real sound = strengths[2] + strengths[0];
    const Real impulse = c * (strengths[2] - strengths[0]);
    const Real density = sound + strengths[1];
    return {{density, v * density + impulse, enthalpy * sound + (kinetic * strengths[1] + v * impulse)}};
  }

  KOKKOS_FORCEINLINE_FUNCTION Real fastest() const { return math::fabs(v) + c; }
};

/// An ideal gas: the paper's (4) and (5). The state is density, momentum and total energy.
template <class Real>
struct Euler {
  static constexpr int components = 3;
  using KernelReal = Real;
  using KernelTerms = TermList<Gravity<Real>>;
  using U = State<3, Real>;

  Real gamma;
  /// The sound speeds of the Roe average and of a side differ by at most this times the jump in velocity,
  /// besides what the sides differ by; and 1 more for the velocities themselves.
  Real slip_factor;

  explicit Euler(const Parameters& parameters)
      : gamma(static_cast<Real>(parameters.at("gamma"))), slip_factor(1 + math::sqrt((gamma - 1) / 8)) {}

  static Units adopt_units(Parameters& /*parameters*/, const Units& wanted) { return wanted; }

  KOKKOS_FORCEINLINE_FUNCTION Real pressure(const U& u) const { return pressure(u, u[1] * (1 / u[0])); }

  KOKKOS_FORCEINLINE_FUNCTION U flux(const U& u) const { return flux(u, u[1] * (1 / u[0])); }

  KOKKOS_FORCEINLINE_FUNCTION Real max_speed(const U& u) const {
    return (math::fabs(u[1]) + impedance(u)) * (1 / u[0]);
  }

  KOKKOS_FORCEINLINE_FUNCTION Eigensystem<3, Real> eigensystem(const U& u) const {
    // One division yields both 1/ρ and 1/c.
    const Real rho_c = impedance(u);
    const Real shared = 1 / (u[0] * rho_c);
    const Real volume = shared * rho_c;
    const Real v = u[1] * volume;
    return waves(v, (u[2] + pressure(u, v)) * volume, rho_c * volume, shared * u[0] * u[0]);
  }

  KOKKOS_FORCEINLINE_FUNCTION GasBasis<Real> wave_basis(const U& u) const {
    const Real rho_c = impedance(u);
    const Real half_shared = Real(0.5) / (u[0] * rho_c);
    const Real volume = (2 * half_shared) * rho_c;
    GasBasis<Real> basis;
    basis.v = u[1] * volume;
    basis.c = rho_c * volume;
    basis.kinetic = half_of(basis.v) * basis.v;
    basis.enthalpy = gamma * (u[2] * volume - basis.kinetic) + basis.kinetic;
    basis.half_inverse_c = half_shared * u[0] * u[0];
    basis.half_heat_per_density = (2 * (gamma - 1)) * square(basis.half_inverse_c);
    return basis;
  }

  /// The averages of the paper's (25).
  KOKKOS_FORCEINLINE_FUNCTION RoeFace<3, Real> roe_face(const U& left, const U& right) const {
    const Side a = side(left);
    const Side b = side(right);
    const Real share = 1 / (a.root + b.root);
    const Real v = (a.root_velocity + b.root_velocity) * share;
    const Real enthalpy = (a.root_enthalpy + b.root_enthalpy) * share;
    const Real c_squared = (gamma - 1) * (enthalpy - Real(0.5) * v * v);
    const Real inverse_c = inverse_sqrt(c_squared);
    return {a.flux, b.flux, a.speeds, b.speeds, waves(v, enthalpy, c_squared * inverse_c, inverse_c)};
  }

  /// Roe's flux, the paper's (26), away from sonic points, where the sound waves need no entropy fix and so
  /// no roots at the sides.
  KOKKOS_FORCEINLINE_FUNCTION QuickFlux<3, Real> quick_roe_flux(const U& left, const U& right) const {
    const Real product = left[0] * right[0];
    const Real density = math::sqrt(product);
    const Real inverse_product = 1 / product;
    const Real left_weight = left[0] + density;
    const Real right_weight = right[0] + density;
    const Real share = 1 / (left_weight + right_weight);
    const Real left_volume = inverse_product * right[0];
    const Real right_volume = inverse_product * left[0];
    const Real left_v = left[1] * left_volume;
    const Real right_v = right[1] * right_volume;
    // The pressures are γ - 1 times these internal energies.
    const Real left_e = left[2] - half_of(left[1]) * left_v;
    const Real right_e = right[2] - half_of(right[1]) * right_v;
    const Real left_h = left[2] + (gamma - 1) * left_e;
    const Real right_h = right[2] + (gamma - 1) * right_e;
    const Real slip = right_v - left_v;
    const Real v = (left_weight * left_v + right_weight * right_v) * share;
    const Real enthalpy =
        (right_weight * left_h + left_weight * right_h) * (inverse_product * density) * share;
    const Real kinetic = half_of(v) * v;
    const Real c_squared = (gamma - 1) * (enthalpy - kinetic);
    const Real c = math::sqrt(c_squared);

    // The contact is transonic wherever the gas is nearly at rest, so it has its fix here.
    const Real speed = math::fabs(v);
    const Real fan = larger(narrowest_fan<Real>, larger(v - left_v, right_v - v));
    const Real inverse = 1 / (c_squared * fan);  // Need not wait for the root.
    const Real inverse_c_squared = inverse * fan;
    const Real inverse_c = inverse_c_squared * c;
    const Real contact_speed = speed + square(larger(0, fan - speed)) * (half_of(c_squared) * inverse);

    // The half sum and half difference of |v + c| and |v - c|.
    const Real mean_speed = larger(speed, c);
    const Real bias = smaller(larger(v, -c), c);
    const Real compression = (gamma - 1) * (right_e - left_e) * inverse_c_squared;
    const Real impulse = density * slip * inverse_c;
    const Real contact = contact_speed * (right[0] - left[0] - compression);
    const Real even = mean_speed * compression + bias * impulse;
    const Real odd = c * (bias * compression + mean_speed * impulse);
    const Real mass = even + contact;
    const U twice{
        {(left[1] + right[1]) - mass,
         left[1] * left_v + (right[1] * right_v + (((gamma - 1) * (left_e + right_e) - odd) - v * mass)),
         left_h * left_v + (((right_h * right_v - enthalpy * even) - v * odd) - kinetic * contact)}};

    // Two sound speeds differ by at most the difference of their squares over either.
    const Real sound_change = math::fabs(left_e * left_volume - right_e * right_volume);
    return {0.5 * twice, (gamma * (gamma - 1) * inverse_c) * sound_change +
                             (slip_factor * math::fabs(slip) - math::fabs(speed - c))};
  }

  KOKKOS_FORCEINLINE_FUNCTION U reflect(const U& u) const { return {{u[0], -u[1], u[2]}}; }

  /// The pressure, the velocity or the mass flux, each with the density or without; or the density alone.
  static std::vector<VariableSet> partial_drives() {
    return {{4, true}, {2, true}, {2, false}, {1, false}, {5, true}, {3, true}, {3, false}};
  }

  KOKKOS_FORCEINLINE_FUNCTION U driven_end(VariableSet part, const U& values, const U& inner,
                                           const U& initial) const {
    const auto primitive = [&](const U& u) { return Gas<Real>{u[0], u[1] / u[0], pressure(u)}; };
    const GasEnd<Real> end(gamma, primitive(inner), primitive(initial));
    const Gas<Real> gas = part.members == 0 ? end.facing(primitive(values)) : end.state(part, values);
    return from_primitive({{gas.density, gas.velocity, gas.pressure}});
  }

  /// Compares density and internal energy, multiplied out so that nothing is divided.
  KOKKOS_FORCEINLINE_FUNCTION bool keeps(const U& before, const U& after, Real fraction) const {
    const U ratio = in_range(before);
    const Real spare_energy =
        density_times_heat(after) * ratio[0] -
        fraction * ((ratio[0] * before[2] - Real(0.5) * ratio[1] * before[1]) * after[0]);
    return smaller(spare_energy, after[0] - fraction * before[0]) > 0;
  }

  KOKKOS_FORCEINLINE_FUNCTION U from_primitive(const U& primitive) const {
    const Real momentum = primitive[0] * primitive[1];
    return {{primitive[0], momentum, primitive[2] / (gamma - 1) + Real(0.5) * momentum * primitive[1]}};
  }

  const char* defect(const U& u) const {
    if (u[0] < 0) return "the density rho is negative";
    if (u[0] == 0)
      return u[1] != 0 || u[2] != 0 ? "the density rho is zero, but its momentum or pressure is not"
                                    : nullptr;
    return u[2] - Real(0.5) * u[1] * (u[1] / u[0]) < -least_heat * u[2] || u[2] < 0
               ? "the pressure p is negative"
               : nullptr;
  }

  /// Sound has no speed in a vacuum or in gas without pressure, so a trace of each takes their place.
  KOKKOS_FORCEINLINE_FUNCTION U admitted(const U& u, Real largest_density, Real fastest_wave) const {
    const bool empty = u[0] >= 0 && u[0] <= least_density && u[2] >= 0 && u[2] <= vacuum_density;
    const U gas = empty ? U{{vacuum_density * largest_density, 0, 0}} : u;
    const Real kinetic = Real(0.5) * gas[1] * (gas[1] / gas[0]);
    const bool cold = math::fabs(gas[2] - kinetic) <= 2 * least_heat * kinetic;
    return {{gas[0], gas[1],
             cold ? kinetic + trace_heat * larger(gas[0] * square(fastest_wave), kinetic) : gas[2]}};
  }

  /// In cold gas the three eigenvectors all but coincide, and reconstructing along them turns a jump in
  /// velocity into noise in the density. Those of a warmer gas stay apart.
  KOKKOS_FORCEINLINE_FUNCTION U warmed(const U& u, Real heat) const {
    return {{u[0], u[1], u[2] + heat * u[0]}};
  }

 private:
  /// In the kernels' units, where the densest gas and the fastest wave are of order one. Products of four
  /// densities must be normal numbers, and the internal energy must outlast the rounding of the kinetic.
  static constexpr Real least_density = by_precision<Real>(1e-60, 1e-15);
  static constexpr Real vacuum_density = by_precision<Real>(1e-14, 1e-8);
  static constexpr Real least_heat = by_precision<Real>(1e-14, 1e-6);
  static constexpr Real trace_heat = by_precision<Real>(1e-12, 1e-5);

  /// One side of a face, with Roe's weight √ρ.
  struct Side {
    Real root;
    Real root_velocity;
    Real root_enthalpy;
    U flux;
    U speeds;
  };

  KOKKOS_FORCEINLINE_FUNCTION static Real density_times_heat(const U& u) {
    return u[0] * u[2] - Real(0.5) * u[1] * u[1];
  }

  /// ρ c
  KOKKOS_FORCEINLINE_FUNCTION Real impedance(const U& u) const {
    return math::sqrt(gamma * (gamma - 1) * density_times_heat(u));
  }

  KOKKOS_FORCEINLINE_FUNCTION Real pressure(const U& u, Real v) const {
    return (gamma - 1) * (u[2] - Real(0.5) * u[1] * v);
  }

  KOKKOS_FORCEINLINE_FUNCTION U flux(const U& u, Real v) const {
    const Real p = pressure(u, v);
    return {{u[1], u[1] * v + p, (u[2] + p) * v}};
  }

  KOKKOS_FORCEINLINE_FUNCTION Side side(const U& u) const {
    const Real inverse_root = inverse_sqrt(u[0]);
    const Real root_velocity = u[1] * inverse_root;
    const Real v = root_velocity * inverse_root;
    const Real c = impedance(u) * inverse_root * inverse_root;
    return {u[0] * inverse_root,
            root_velocity,
            (u[2] + pressure(u, v)) * inverse_root,
            flux(u, v),
            {{v - c, v, v + c}}};
  }

  /// The paper's (22).
  KOKKOS_FORCEINLINE_FUNCTION Eigensystem<3, Real> waves(Real v, Real enthalpy, Real c,
                                                         Real inverse_c) const {
    // The acoustic rows are the half sum and half difference of dp / c² and ρ du / c.
    const Real kinetic = Real(0.5) * v * v;
    const Real b = (Real(0.5) * (gamma - 1)) * inverse_c * inverse_c;
    const U compression{{b * kinetic, -b * v, b}};
    const Real velocity_part = Real(0.5) * inverse_c;
    const Real moved_part = velocity_part * v;
    return {{{v - c, v, v + c}},
            {{{compression[0] + moved_part, compression[1] - velocity_part, b}},
             {{1 - 2 * compression[0], -2 * compression[1], -2 * b}},
             {{compression[0] - moved_part, compression[1] + velocity_part, b}}},
            {{{1, v - c, enthalpy - v * c}}, {{1, v, kinetic}}, {{1, v + c, enthalpy + v * c}}}};
  }
};

Equation euler_equation(CompiledReal /*number_type*/) {
  return make_equation<Euler<CompiledReal>>(
      {"euler", {"rho", "rho_u", "E"}, {{"gamma", 1.4, 1}}, {"rho", "u", "p"}});
}

}  // namespace chronoflux
