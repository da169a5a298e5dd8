#include "kernels/equations/gas_end.hpp"
#include "kernels/equations/sideways.hpp"
#include "kernels/laws/law_model.hpp"
#include "kernels/numerics/roots.hpp"
#include "kernels/terms/gravity.hpp"

namespace chronoflux {

/// The waves of the paper's (22). The two sound waves are the half sum and half difference of dp / c² and ρ
/// du / c. In a plane the gas also drifts sideways at w, and wave 2 is the shear ρ dw / c.
template <class Real, int Dimensions>
struct GasBasis {
  static constexpr int last = Dimensions + 1;
  using U = State<last + 1, Real>;

  Real v;
  Real w;
  Real c;
  Real kinetic;
  Real enthalpy;
  Real half_inverse_c;
  Real half_heat_per_density;  ///< (γ - 1) / 2c²

  KOKKOS_FORCEINLINE_FUNCTION U strengths(const U& jump) const {
    U found;
    Real heating = jump[last] - v * jump[1];
    if constexpr (Dimensions == 2) {
      heating -= w * jump[2];
      found[2] = (2 * half_inverse_c) * (jump[2] - w * jump[0]);
    }
    const Real compression = half_heat_per_density * (kinetic * jump[0] + heating);
    const Real impulse = jump[1] - v * jump[0];
    found[0] = compression - half_inverse_c * impulse;
    found[1] = jump[0] - 2 * compression;
    found[last] = compression + half_inverse_c * impulse;
    return found;
  }

  KOKKOS_FORCEINLINE_FUNCTION U jump(const U& strengths) const {
    const Real sound = strengths[last] + strengths[0];
    const Real impulse = c * (strengths[last] - strengths[0]);
    const Real density = sound + strengths[1];
    U found{{density, v * density + impulse}};
    found[last] = enthalpy * sound + (kinetic * strengths[1] + v * impulse);
    if constexpr (Dimensions == 2) {
      const Real shear = c * strengths[2];
      found[2] = w * density + shear;
      found[last] += w * shear;
    }
    return found;
  }

  KOKKOS_FORCEINLINE_FUNCTION Real fastest() const { return math::fabs(v) + c; }
};

/// An ideal gas: the paper's (4) and (5). The state is density, momentum and total energy. In a plane, the
/// momentum along the line comes before the sideways one.
template <class Real, int Dimensions>
struct Euler {
  static constexpr int components = Dimensions + 2;
  static constexpr int kernel_dimensions = Dimensions;
  static constexpr int kernel_momenta = Dimensions;
  static constexpr int last = components - 1;
  using KernelReal = Real;
  using KernelTerms = TermList<Gravity<Real, Dimensions>>;
  using U = State<components, Real>;
  using Basis = GasBasis<Real, Dimensions>;

  Real gamma;
  /// The sound speeds of the Roe average and of a side differ by at most this times the jump in velocity,
  /// besides what the sides differ by; and 1 more for the velocities themselves.
  Real slip_factor;
  Real shear_damping = 0;  ///< 1 under `DampedRoeFlux`.

  explicit Euler(const Parameters& parameters)
      : gamma(static_cast<Real>(parameters.at("gamma"))), slip_factor(1 + math::sqrt((gamma - 1) / 8)) {}

  static Units adopt_units(Parameters& /*parameters*/, const Units& wanted) { return wanted; }

  KOKKOS_FORCEINLINE_FUNCTION Euler facing(Facing wanted) const {
    Euler along = *this;
    along.shear_damping = wanted.damps_shear ? 1 : 0;
    return along;
  }

  KOKKOS_FORCEINLINE_FUNCTION Real pressure(const U& u) const { return (gamma - 1) * heat(u, 1 / u[0]); }

  KOKKOS_FORCEINLINE_FUNCTION U flux(const U& u) const { return flux(u, u[1] * (1 / u[0]), pressure(u)); }

  KOKKOS_FORCEINLINE_FUNCTION Real max_speed(const U& u) const {
    return (math::fabs(u[1]) + impedance(u)) * (1 / u[0]);
  }

  KOKKOS_FORCEINLINE_FUNCTION Eigensystem<components, Real> eigensystem(const U& u) const {
    // One division yields both 1/ρ and 1/c.
    const Real rho_c = impedance(u);
    const Real shared = 1 / (u[0] * rho_c);
    const Real volume = shared * rho_c;
    return waves(u[1] * volume, u[Dimensions] * volume, (u[last] + (gamma - 1) * heat(u, volume)) * volume,
                 rho_c * volume, shared * u[0] * u[0]);
  }

  KOKKOS_FORCEINLINE_FUNCTION Basis wave_basis(const U& u) const {
    const Real rho_c = impedance(u);
    const Real half_shared = Real(0.5) / (u[0] * rho_c);
    const Real volume = (2 * half_shared) * rho_c;
    Basis basis;
    basis.v = u[1] * volume;
    basis.w = u[Dimensions] * volume;
    basis.c = rho_c * volume;
    basis.kinetic = kinetic_energy(basis.v, basis.w);
    basis.enthalpy = gamma * (u[last] * volume - basis.kinetic) + basis.kinetic;
    basis.half_inverse_c = half_shared * u[0] * u[0];
    basis.half_heat_per_density = (2 * (gamma - 1)) * square(basis.half_inverse_c);
    return basis;
  }

  /// The averages of the paper's (25).
  KOKKOS_FORCEINLINE_FUNCTION RoeFace<components, Real> roe_face(const U& left, const U& right) const {
    Side a = side(left);
    Side b = side(right);
    const Real share = 1 / (a.root + b.root);
    const Real v = (a.root_velocity + b.root_velocity) * share;
    const Real w = (a.root_drift + b.root_drift) * share;
    const Real enthalpy = (a.root_enthalpy + b.root_enthalpy) * share;
    const Real c_squared = (gamma - 1) * (enthalpy - kinetic_energy(v, w));
    const Real inverse_c = inverse_sqrt(c_squared);
    const Real c = c_squared * inverse_c;
    if constexpr (Dimensions == 2) a.speeds[2] = smaller(a.speeds[2], v - shear_damping * c);
    return {a.flux, b.flux, a.speeds, b.speeds, waves(v, w, enthalpy, c, inverse_c)};
  }

  /// Roe's flux, the paper's (26), away from sonic points, where the sound waves need no entropy fix and so
  /// no roots at the sides.
  KOKKOS_FORCEINLINE_FUNCTION QuickFlux<components, Real> quick_roe_flux(const U& left,
                                                                         const U& right) const {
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
    const Real left_e = heat(left, left_volume);
    const Real right_e = heat(right, right_volume);
    const Real left_h = left[last] + (gamma - 1) * left_e;
    const Real right_h = right[last] + (gamma - 1) * right_e;
    const Real left_w = left[Dimensions] * left_volume;
    const Real right_w = right[Dimensions] * right_volume;
    const Real w = (left_weight * left_w + right_weight * right_w) * share;
    const Real slip = right_v - left_v;
    const Real v = (left_weight * left_v + right_weight * right_v) * share;
    const Real enthalpy =
        (right_weight * left_h + left_weight * right_h) * (inverse_product * density) * share;
    const Real kinetic = kinetic_energy(v, w);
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
    U twice{
        {(left[1] + right[1]) - mass,
         left[1] * left_v + (right[1] * right_v + (((gamma - 1) * (left_e + right_e) - odd) - v * mass))}};
    twice[last] = left_h * left_v + (((right_h * right_v - enthalpy * even) - v * odd) - kinetic * contact);

    // Two sound speeds differ by at most the difference of their squares over either.
    const Real sound_change = math::fabs(left_e * left_volume - right_e * right_volume);
    Real shortfall = (gamma * (gamma - 1) * inverse_c) * sound_change +
                     (slip_factor * math::fabs(slip) - math::fabs(speed - c));
    if constexpr (Dimensions == 2) {
      const Real shear = larger(contact_speed, shear_damping * damped_shear_speed(speed, c, inverse_c)) *
                         (density * (right_w - left_w));
      twice[2] = left[1] * left_w + (right[1] * right_w - (w * mass + shear));
      twice[last] -= w * shear;
      shortfall += (slip_factor - 1) * math::fabs(right_w - left_w);
    }
    // Two negative densities have a positive product, and would give a finite flux that leaks through a wall.
    return {0.5 * twice, larger(shortfall, -left[0])};
  }

  KOKKOS_FORCEINLINE_FUNCTION U reflect(U u) const {
    u[1] = -u[1];
    return u;
  }

  /// The pressure, the velocity or the mass flux, each with the density or without; or the density alone.
  static std::vector<VariableSet> partial_drives() {
    constexpr unsigned p = 1U << unsigned{last};
    return with_sideways_sets<Dimensions>(
        {{p, true}, {2, true}, {2, false}, {1, false}, {p + 1, true}, {3, true}, {3, false}});
  }

  KOKKOS_FORCEINLINE_FUNCTION U driven_end(VariableSet part, const U& values, const U& inner,
                                           const U& initial) const {
    const auto primitive = [&](const U& u) { return Gas<Real>{u[0], u[1] / u[0], pressure(u)}; };
    const GasEnd<Real> end(gamma, primitive(inner), primitive(initial));
    const VariableSet along{(part.members & 3U) | (part.has(last) ? 4U : 0U), part.primitive};
    const Gas<Real> gas = part.members == 0 ? end.facing(primitive(values))
                                            : end.state(along, {{values[0], values[1], values[last]}});
    U found{{gas.density, gas.velocity}};
    found[last] = gas.pressure;
    if constexpr (Dimensions == 2)
      found[2] = drift_at_end(part, values, inner, initial, gas.density, gas.velocity > 0);
    return from_primitive(found);
  }

  /// Compares density and internal energy, multiplied out so that nothing is divided.
  KOKKOS_FORCEINLINE_FUNCTION bool keeps(const U& before, const U& after, Real fraction) const {
    const U ratio = in_range(before);
    const Real spare_energy = density_times_heat(after, after) * ratio[0] -
                              fraction * (density_times_heat(ratio, before) * after[0]);
    return smaller(spare_energy, after[0] - fraction * before[0]) > 0;
  }

  KOKKOS_FORCEINLINE_FUNCTION U from_primitive(const U& primitive) const {
    U u = primitive[0] * primitive;
    u[0] = primitive[0];
    u[last] = primitive[last] / (gamma - 1) + half_of(u[1]) * primitive[1];
    if constexpr (Dimensions == 2) u[last] += half_of(u[2]) * primitive[2];
    return u;
  }

  const char* defect(const U& u) const {
    if (u[0] < 0) return "the density rho is negative";
    if (u[0] == 0)
      return u[1] != 0 || u[2] != 0 || u[last] != 0
                 ? "the density rho is zero, but its momentum or pressure is not"
                 : nullptr;
    return u[last] - motion_energy(u) < -least_heat * u[last] || u[last] < 0 ? "the pressure p is negative"
                                                                             : nullptr;
  }

  /// Sound has no speed in a vacuum or in gas without pressure, so a trace of each takes their place.
  KOKKOS_FORCEINLINE_FUNCTION U admitted(const U& u, Real largest_density, Real fastest_wave) const {
    const bool empty = u[0] >= 0 && u[0] <= least_density && u[last] >= 0 && u[last] <= vacuum_density;
    U gas = empty ? U{{vacuum_density * largest_density}} : u;
    const Real kinetic = motion_energy(gas);
    if (math::fabs(gas[last] - kinetic) <= 2 * least_heat * kinetic)
      gas[last] = kinetic + trace_heat * larger(gas[0] * square(fastest_wave), kinetic);
    return gas;
  }

  /// In cold gas the three eigenvectors all but coincide, and reconstructing along them turns a jump in
  /// velocity into noise in the density. Those of a warmer gas stay apart.
  KOKKOS_FORCEINLINE_FUNCTION U warmed(U u, Real added_heat) const {
    u[last] += added_heat * u[0];
    return u;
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
    Real root_drift;
    Real root_enthalpy;
    U flux;
    U speeds;
  };

  /// Of unit mass. One dimension has no w.
  KOKKOS_FORCEINLINE_FUNCTION static Real kinetic_energy(Real v, Real w) {
    return Dimensions == 1 ? half_of(v) * v : half_of(v * v + w * w);
  }

  /// In any units.
  KOKKOS_FORCEINLINE_FUNCTION static Real motion_energy(const U& u) {
    const Real along = half_of(u[1]) * (u[1] / u[0]);
    return Dimensions == 1 ? along : along + half_of(u[2]) * (u[2] / u[0]);
  }

  /// The internal energy of a unit of volume.
  KOKKOS_FORCEINLINE_FUNCTION static Real heat(const U& u, Real volume) {
    const Real rest = u[last] - half_of(u[1]) * (u[1] * volume);
    return Dimensions == 1 ? rest : rest - half_of(u[2]) * (u[2] * volume);
  }

  /// `multiple` is `u` times any factor, and so is the result.
  KOKKOS_FORCEINLINE_FUNCTION static Real density_times_heat(const U& multiple, const U& u) {
    const Real rest = multiple[0] * u[last] - half_of(multiple[1]) * u[1];
    return Dimensions == 1 ? rest : rest - half_of(multiple[2]) * u[2];
  }

  /// ρ c
  KOKKOS_FORCEINLINE_FUNCTION Real impedance(const U& u) const {
    return math::sqrt(gamma * (gamma - 1) * density_times_heat(u, u));
  }

  KOKKOS_FORCEINLINE_FUNCTION static U flux(const U& u, Real v, Real p) {
    U found{{u[1], u[1] * v + p, u[2] * v}};
    found[last] = (u[last] + p) * v;
    return found;
  }

  KOKKOS_FORCEINLINE_FUNCTION static U speeds_of(Real v, Real c) {
    U speeds{{v - c, v, v}};
    speeds[last] = v + c;
    return speeds;
  }

  KOKKOS_FORCEINLINE_FUNCTION Side side(const U& u) const {
    const Real inverse_root = inverse_sqrt(u[0]);
    const Real volume = inverse_root * inverse_root;
    const Real v = u[1] * volume;
    const Real p = (gamma - 1) * heat(u, volume);
    return {u[0] * inverse_root,          u[1] * inverse_root, u[Dimensions] * inverse_root,
            (u[last] + p) * inverse_root, flux(u, v, p),       speeds_of(v, impedance(u) * volume)};
  }

  /// The paper's (22). In one dimension, the last entries and the last wave overwrite the sideways ones.
  KOKKOS_FORCEINLINE_FUNCTION Eigensystem<components, Real> waves(Real v, [[maybe_unused]] Real w,
                                                                  Real enthalpy, Real c,
                                                                  Real inverse_c) const {
    // The acoustic rows are the half sum and half difference of dp / c² and ρ du / c.
    const Real kinetic = kinetic_energy(v, w);
    const Real b = (Real(0.5) * (gamma - 1)) * inverse_c * inverse_c;
    const Real velocity_part = Real(0.5) * inverse_c;
    const Real moved_part = velocity_part * v;
    const auto vector = [](Real first, Real along, Real sideways, Real energy) {
      U entries{{first, along, sideways}};
      entries[last] = energy;
      return entries;
    };
    Eigensystem<components, Real> found;
    found.speeds = speeds_of(v, c);
    found.left[0] = vector(b * kinetic + moved_part, -b * v - velocity_part, -b * w, b);
    found.left[1] = vector(1 - 2 * (b * kinetic), 2 * (b * v), 2 * (b * w), -2 * b);
    found.left[2] = vector(-w * inverse_c, 0, inverse_c, 0);
    found.left[last] = vector(b * kinetic - moved_part, velocity_part - b * v, -b * w, b);
    found.right[0] = vector(1, v - c, w, enthalpy - v * c);
    found.right[1] = vector(1, v, w, kinetic);
    found.right[2] = vector(0, 0, c, w * c);
    found.right[last] = vector(1, v + c, w, enthalpy + v * c);
    return found;
  }
};

Equation euler_equation(CompiledUnit /*unit*/) {
  LawNames names{"euler", {"rho", "rho_u", "E"}, {{"gamma", 1.4, 1}}, {"rho", "u", "p"}};
  if (CompiledUnit::dimensions == 2) {
    names.conserved = {"rho", "rho_u", "rho_v", "E"};
    names.primitive = {"rho", "u", "v", "p"};
  }
  return make_equation<Euler<CompiledUnit::Real, CompiledUnit::dimensions>>(names);
}

}  // namespace chronoflux
