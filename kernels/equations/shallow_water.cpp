#include "kernels/laws/law_model.hpp"
#include "kernels/numerics/roots.hpp"
#include "kernels/terms/bed.hpp"
#include "kernels/terms/friction.hpp"

namespace chronoflux {

/// The waves of the paper's (21).
template <class Real>
struct WaterBasis {
  using U = State<2, Real>;

  Real v;
  Real c;
  Real half_inverse_c;

  KOKKOS_FORCEINLINE_FUNCTION U strengths(const U& jump) const {
    const Real impulse = half_inverse_c * (jump[1] - v * jump[0]);
    return {{half_of(jump[0]) - impulse, half_of(jump[0]) + impulse}};
  }
  KOKKOS_FORCEINLINE_FUNCTION U jump(const U& strengths) const {
    const Real depth = strengths[1] + strengths[0];
    return {{depth, v * depth + c * (strengths[1] - strengths[0])}};
  }
  KOKKOS_FORCEINLINE_FUNCTION Real fastest() const { return math::fabs(v) + c; }
};

/// The paper's (3). The state is depth h and discharge hu.
template <class Real>
struct ShallowWater {
  static constexpr int components = 2;
  using KernelReal = Real;
  using KernelTerms = TermList<Bed<Real>, BedFriction<Real>>;
  using U = State<2, Real>;

  /// Thinner water stands still. Beside the deepest, which is of order one, it is far below any physical
  /// depth, and only keeps products of depths normal.
  static constexpr Real dry_depth = by_precision<Real>(1e-40, 1e-12);
  /// More than this in a dry cell would become an absurd velocity once the cell is wet.
  static constexpr Real dry_discharge = by_precision<Real>(1e-30, 1e-10);

  Real g;
  Real root_g;

  explicit ShallowWater(const Parameters& parameters)
      : g(static_cast<Real>(parameters.at("g"))), root_g(math::sqrt(g)) {}

  static Units adopt_units(Parameters& parameters, const Units& wanted) {
    parameters.at("g") *= wanted.amount / wanted.speed / wanted.speed;
    return wanted;
  }

  KOKKOS_FORCEINLINE_FUNCTION Real gravity() const { return g; }
  KOKKOS_FORCEINLINE_FUNCTION Real hydrostatic_pressure(Real depth) const {
    return Real(0.5) * g * depth * depth;
  }
  KOKKOS_FORCEINLINE_FUNCTION Real pressure(const U& u) const { return hydrostatic_pressure(u[0]); }
  KOKKOS_FORCEINLINE_FUNCTION Real discharge(const U& u) const { return u[0] <= dry_depth ? 0 : u[1]; }
  KOKKOS_FORCEINLINE_FUNCTION Real velocity(const U& u) const {
    return discharge(u) / larger(u[0], dry_depth);
  }

  KOKKOS_FORCEINLINE_FUNCTION U flux(const U& u) const {
    return {{discharge(u), u[1] * velocity(u) + hydrostatic_pressure(u[0])}};
  }

  KOKKOS_FORCEINLINE_FUNCTION Real max_speed(const U& u) const {
    return math::fabs(velocity(u)) + math::sqrt(g * u[0]);
  }

  KOKKOS_FORCEINLINE_FUNCTION Eigensystem<2, Real> eigensystem(const U& u) const {
    const Real root = math::sqrt(u[0]);
    const Real inverse = 1 / u[0];
    return waves(discharge(u) * inverse, root, root * inverse);
  }

  KOKKOS_FORCEINLINE_FUNCTION WaterBasis<Real> wave_basis(const U& u) const {
    const Real c = math::sqrt(g * u[0]);
    const Real inverse = 1 / u[0];
    return {discharge(u) * inverse, c, (Real(0.5) / g) * c * inverse};
  }

  /// Roe's flux, the paper's (26), away from critical flow, where it needs no entropy fix and so no roots at
  /// the sides.
  KOKKOS_FORCEINLINE_FUNCTION QuickFlux<2, Real> quick_roe_flux(const U& left, const U& right) const {
    const Real product = left[0] * right[0];
    const Real mean = math::sqrt(product);
    const Real inverse_product = 1 / product;
    const Real left_v = left[1] * (inverse_product * right[0]);
    const Real right_v = right[1] * (inverse_product * left[0]);
    const Real depths = left[0] + right[0];
    const Real weights = depths + 2 * mean;
    const Real c = math::sqrt(half_of(g) * depths);
    const Real shared = 1 / (weights * c);
    const Real v = ((left[0] + mean) * left_v + (right[0] + mean) * right_v) * (shared * c);
    const Real inverse_c = shared * weights;

    // The half sum and half difference of |v + c| and |v - c|.
    const Real speed = math::fabs(v);
    const Real mean_speed = larger(speed, c);
    const Real bias = smaller(larger(v, -c), c);
    const Real rise = right[0] - left[0];
    const Real slip = right_v - left_v;
    const Real impulse = mean * slip * inverse_c;
    const Real even = mean_speed * rise + bias * impulse;
    const Real odd = c * (bias * rise + mean_speed * impulse);
    const Real pressures = half_of(g) * (left[0] * left[0] + right[0] * right[0]);
    const U twice{{(left[1] + right[1]) - even,
                   left[1] * left_v + (right[1] * right_v + ((pressures - odd) - v * even))}};
    // Two wave speeds differ by at most the difference of their squares over either.
    return {0.5 * twice,
            (half_of(g) * inverse_c) * math::fabs(rise) + (math::fabs(slip) - math::fabs(speed - c))};
  }

  /// The averages of the paper's (24).
  KOKKOS_FORCEINLINE_FUNCTION RoeFace<2, Real> roe_face(const U& left, const U& right) const {
    const Side a = side(left);
    const Side b = side(right);
    const Real depth = Real(0.5) * (left[0] + right[0]);
    const Real inverse_root = inverse_sqrt(depth);
    const Real mean_velocity = (a.root * a.velocity + b.root * b.velocity) / (a.root + b.root);
    return {a.flux, b.flux, a.speeds, b.speeds, waves(mean_velocity, depth * inverse_root, inverse_root)};
  }

  KOKKOS_FORCEINLINE_FUNCTION U reflect(const U& u) const { return {{u[0], -u[1]}}; }

  /// The state beyond an open end. Its Riemann invariant u ∓ 2c that leaves is the edge cell's, and the one
  /// that enters is the far field's. `inward` is 1 at the left end, and -1 at the right.
  KOKKOS_FORCEINLINE_FUNCTION U open_end(const U& edge, const U& far, Real inward) const {
    const Real c = root_g * math::sqrt(edge[0]);
    const Real speed = inward * velocity(edge);
    if (speed < -c) return edge;
    const Real entering = (inward * velocity(far) - speed) + 2 * (root_g * math::sqrt(far[0]) - c);
    const Real gain = larger(Real(0.25) * entering, -c);
    const Real depth = larger(0, edge[0] + gain * (2 * c + gain) / g);
    return {{depth, depth * inward * (speed + 2 * gain)}};
  }

  /// The depth, the discharge or the velocity.
  static std::vector<VariableSet> partial_drives() { return {{1, false}, {2, false}, {2, true}}; }

  /// The state at a left end that has the imposed value, and the Riemann invariant u - 2c that leaves from
  /// `inner`. No more can leave than critical flow carries. One value cannot fix a supercritical inflow, so
  /// that is critical too, or as fast beside its waves as it was at first.
  KOKKOS_FORCEINLINE_FUNCTION U driven_end(VariableSet part, const U& values, const U& inner,
                                           const U& initial) const {
    // Water that outruns its waves is overrun only if it is a film, which counts as dry.
    const Real inner_c = root_g * math::sqrt(inner[0]);
    const Real leaving = velocity(inner) < -inner_c ? 0 : velocity(inner) - 2 * inner_c;
    const Real froude = larger(1, velocity(initial) / (root_g * math::sqrt(initial[0])));
    const auto state = [&](Real c, Real v) { return U{{c * c / g, c * c / g * v}}; };
    const Real critical = larger(0, -leaving / 3);
    const U choked = state(critical, -critical);
    if (part.members == 0) {
      // A whole state sets the invariant u + 2c that enters.
      const Real entering = larger(0, velocity(values) + 2 * root_g * math::sqrt(values[0]));
      const Real c = larger((entering - leaving) / 4, entering / 3);
      return c <= critical ? choked : state(c, entering - 2 * c);
    }
    if (part.has(0)) {
      const Real c = root_g * math::sqrt(larger(0, values[0]));
      const Real v = leaving + 2 * c;
      return c <= critical ? choked : state(c, v > c ? froude * c : v);
    }
    if (part.primitive) {
      const Real v = values[1];
      const Real c = half_of(v - leaving);
      return v <= -critical ? choked : state(v > c ? v / froude : c, v);
    }
    if (values[1] <= choked[1]) return choked;
    // c² (leaving + 2c) = g q. From above the root, Newton's method comes down to it without overshooting.
    const Real wanted = g * values[1];
    Real c = -leaving;
    if (c * c * c <= wanted) {
      c = math::cbrt(wanted / froude);
    } else {
      CHRONOFLUX_KEEP_ROLLED
      for (Real fall = c; fall > by_precision<Real>(1e-14, 1e-6) * c; c -= larger(0, fall))
        fall = (c * c * (leaving + 2 * c) - wanted) / (2 * c * (leaving + 3 * c));
    }
    return {{c * c / g, values[1]}};
  }

  /// A dry bed takes no momentum, and a sink takes at most half of what is left. From a film it also takes
  /// the momentum of that water, which would otherwise drive the rest ever faster.
  KOKKOS_FORCEINLINE_FUNCTION U with_source(const U& u, const U& change, Real deepest) const {
    constexpr Real film_share = Real(0.005);
    const Real gain = larger(change[0], u[0] > dry_depth ? -half_of(u[0]) : 0);
    const Real filminess = smaller(1, larger(0, 2 - u[0] / (film_share * deepest)));
    const Real push = u[0] + gain > dry_depth ? change[1] : 0;
    return {{u[0] + gain, u[1] + push + filminess * smaller(0, gain) * velocity(u)}};
  }

  /// Also holds the change of velocity below the wave speed: a film that kept its depth but not its velocity
  /// would break the CFL limit. Nothing but itself keeps a dry state.
  KOKKOS_FORCEINLINE_FUNCTION bool keeps(const U& before, const U& after, Real fraction) const {
    const U ratio = in_range(before);
    const Real slip = after[1] * ratio[0] - ratio[1] * after[0];
    const Real spare_velocity = g * before[0] * square(ratio[0] * after[0]) - slip * slip;
    const Real wet_margin = smaller(spare_velocity, after[0] - fraction * before[0]);
    const Real change = math::fabs(after[0] - before[0]) + math::fabs(after[1] - before[1]);
    const Real dry_margin = smaller(-change, smaller(after[0], dry_discharge - math::fabs(after[1])));
    return (before[0] > dry_depth ? wet_margin : dry_margin) >= 0;
  }

  U from_primitive(const U& primitive) const { return {{primitive[0], primitive[0] * primitive[1]}}; }

  const char* defect(const U& u) const {
    if (u[0] < 0) return "the depth h is negative";
    return u[0] == 0 && u[1] != 0 ? "the discharge hu is not zero where the depth h is" : nullptr;
  }

 private:
  struct Side {
    Real root;
    Real velocity;
    U flux;
    U speeds;
  };

  KOKKOS_FORCEINLINE_FUNCTION Side side(const U& u) const {
    const Real inverse_root = inverse_sqrt(u[0]);
    const Real root = u[0] * inverse_root;
    const Real v = u[1] * inverse_root * inverse_root;
    return {
        root, v, {{u[1], u[1] * v + hydrostatic_pressure(u[0])}}, {{v - root_g * root, v + root_g * root}}};
  }

  /// The paper's (21).
  KOKKOS_FORCEINLINE_FUNCTION Eigensystem<2, Real> waves(Real v, Real root_depth,
                                                         Real inverse_root_depth) const {
    const Real slow = v - root_g * root_depth;
    const Real fast = v + root_g * root_depth;
    const Real scale = (Real(0.5) / root_g) * inverse_root_depth;
    return {{{slow, fast}}, {{{fast * scale, -scale}}, {{-slow * scale, scale}}}, {{{1, slow}}, {{1, fast}}}};
  }
};

Equation shallow_water_equation(CompiledReal /*number_type*/) {
  return make_equation<ShallowWater<CompiledReal>>(
      {"shallow_water", {"h", "hu"}, {{"g", 9.81, 0}}, {"h", "u"}});
}

}  // namespace chronoflux
