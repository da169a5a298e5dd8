#include "kernels/equations/sideways.hpp"
#include "kernels/laws/law_model.hpp"
#include "kernels/numerics/roots.hpp"
#include "kernels/terms/bed.hpp"
#include "kernels/terms/friction.hpp"

namespace chronoflux {

/// The waves of the paper's (21). In a plane the water also drifts sideways at w, and wave 1 is the shear
/// h dw / c.
template <class Real, int Dimensions>
struct WaterBasis {
  using U = State<Dimensions + 1, Real>;

  Real v;
  Real w;
  Real c;
  Real half_inverse_c;

  KOKKOS_FORCEINLINE_FUNCTION U strengths(const U& jump) const {
    const Real impulse = half_inverse_c * (jump[1] - v * jump[0]);
    U found{{half_of(jump[0]) - impulse}};
    found[Dimensions] = half_of(jump[0]) + impulse;
    if constexpr (Dimensions == 2) found[1] = (2 * half_inverse_c) * (jump[2] - w * jump[0]);
    return found;
  }
  KOKKOS_FORCEINLINE_FUNCTION U jump(const U& strengths) const {
    const Real depth = strengths[Dimensions] + strengths[0];
    U found{{depth, v * depth + c * (strengths[Dimensions] - strengths[0])}};
    if constexpr (Dimensions == 2) found[2] = w * depth + c * strengths[1];
    return found;
  }
  KOKKOS_FORCEINLINE_FUNCTION Real fastest() const { return math::fabs(v) + c; }
};

/// The paper's (3). The state is depth h and discharge hu. In a plane, the sideways discharge follows.
template <class Real, int Dimensions>
struct ShallowWater {
  static constexpr int components = Dimensions + 1;
  static constexpr int kernel_dimensions = Dimensions;
  static constexpr int kernel_momenta = Dimensions;
  using KernelReal = Real;
  using KernelTerms = TermList<Bed<Real>, BedFriction<Real>>;
  using U = State<components, Real>;

  /// Thinner water stands still. Beside the deepest, which is of order one, it is far below any physical
  /// depth, and only keeps products of depths normal.
  static constexpr Real dry_depth = by_precision<Real>(1e-40, 1e-12);
  /// More than this in a dry cell would become an absurd velocity once the cell is wet.
  static constexpr Real dry_discharge = by_precision<Real>(1e-30, 1e-10);

  Real g;
  Real root_g;
  Real shear_damping = 0;  ///< 1 under `DampedRoeFlux`.

  explicit ShallowWater(const Parameters& parameters)
      : g(static_cast<Real>(parameters.at("g"))), root_g(math::sqrt(g)) {}

  static Units adopt_units(Parameters& parameters, const Units& wanted) {
    parameters.at("g") *= wanted.amount / wanted.speed / wanted.speed;
    return wanted;
  }

  KOKKOS_FORCEINLINE_FUNCTION ShallowWater facing(Facing wanted) const {
    ShallowWater along = *this;
    along.shear_damping = wanted.damps_shear ? 1 : 0;
    return along;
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

  KOKKOS_FORCEINLINE_FUNCTION Real drift(const U& u) const {
    return (u[0] <= dry_depth ? 0 : u[Dimensions]) / larger(u[0], dry_depth);
  }
  /// Water with the sideways velocity of `other`.
  KOKKOS_FORCEINLINE_FUNCTION U drifting_like(const U& other, Real depth, Real flow) const {
    return water(depth, flow, depth * drift(other));
  }

  KOKKOS_FORCEINLINE_FUNCTION U flux(const U& u) const {
    return water(discharge(u), u[1] * velocity(u) + hydrostatic_pressure(u[0]), u[Dimensions] * velocity(u));
  }

  KOKKOS_FORCEINLINE_FUNCTION Real max_speed(const U& u) const {
    return math::fabs(velocity(u)) + math::sqrt(g * u[0]);
  }

  KOKKOS_FORCEINLINE_FUNCTION Eigensystem<components, Real> eigensystem(const U& u) const {
    const Real root = math::sqrt(u[0]);
    const Real inverse = 1 / u[0];
    return waves(discharge(u) * inverse, u[Dimensions] * inverse, root, root * inverse);
  }

  KOKKOS_FORCEINLINE_FUNCTION WaterBasis<Real, Dimensions> wave_basis(const U& u) const {
    const Real c = math::sqrt(g * u[0]);
    const Real inverse = 1 / u[0];
    return {discharge(u) * inverse, u[Dimensions] * inverse, c, (Real(0.5) / g) * c * inverse};
  }

  /// Roe's flux, the paper's (26), away from critical flow, where it needs no entropy fix and so no roots at
  /// the sides.
  KOKKOS_FORCEINLINE_FUNCTION QuickFlux<components, Real> quick_roe_flux(const U& left,
                                                                         const U& right) const {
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
    U twice{{(left[1] + right[1]) - even,
             left[1] * left_v + (right[1] * right_v + ((pressures - odd) - v * even))}};
    if constexpr (Dimensions == 2) {
      const Real left_w = left[2] * (inverse_product * right[0]);
      const Real right_w = right[2] * (inverse_product * left[0]);
      const Real w = ((left[0] + mean) * left_w + (right[0] + mean) * right_w) * (shared * c);
      const Real shear_speed = larger(speed, shear_damping * damped_shear_speed(speed, c, inverse_c));
      twice[2] =
          left[1] * left_w + (right[1] * right_w - (w * even + shear_speed * mean * (right_w - left_w)));
    }
    // Two wave speeds differ by at most the difference of their squares over either.
    return {0.5 * twice,
            (half_of(g) * inverse_c) * math::fabs(rise) + (math::fabs(slip) - math::fabs(speed - c))};
  }

  /// The averages of the paper's (24).
  KOKKOS_FORCEINLINE_FUNCTION RoeFace<components, Real> roe_face(const U& left, const U& right) const {
    Side a = side(left);
    Side b = side(right);
    const Real depth = Real(0.5) * (left[0] + right[0]);
    const Real inverse_root = inverse_sqrt(depth);
    const Real share = 1 / (a.root + b.root);
    const Real v = (a.root * a.velocity + b.root * b.velocity) * share;
    const Real w = (a.root * a.drift + b.root * b.drift) * share;
    if constexpr (Dimensions == 2) {
      a.speeds[1] = v - shear_damping * root_g * (depth * inverse_root);
      b.speeds[1] = v;
    }
    return {a.flux, b.flux, a.speeds, b.speeds, waves(v, w, depth * inverse_root, inverse_root)};
  }

  KOKKOS_FORCEINLINE_FUNCTION U reflect(const U& u) const { return water(u[0], -u[1], u[Dimensions]); }

  /// The state beyond an open end. Its Riemann invariant u ∓ 2c that leaves is the edge cell's, and the one
  /// that enters is the far field's. `inward` is 1 at the left end, and -1 at the right.
  KOKKOS_FORCEINLINE_FUNCTION U open_end(const U& edge, const U& far, Real inward) const {
    const Real c = root_g * math::sqrt(edge[0]);
    const Real speed = inward * velocity(edge);
    if (speed < -c) return edge;
    const Real entering = (inward * velocity(far) - speed) + 2 * (root_g * math::sqrt(far[0]) - c);
    const Real gain = larger(Real(0.25) * entering, -c);
    const Real depth = larger(0, edge[0] + gain * (2 * c + gain) / g);
    return drifting_like(choose(speed + 2 * gain > 0, far, edge), depth, depth * inward * (speed + 2 * gain));
  }

  /// The depth, the discharge or the velocity.
  static std::vector<VariableSet> partial_drives() {
    return with_sideways_sets<Dimensions>({{1, false}, {2, false}, {2, true}});
  }

  KOKKOS_FORCEINLINE_FUNCTION U driven_end(VariableSet part, const U& values, const U& inner,
                                           const U& initial) const {
    U found = flow_through_end(part, values, inner, initial);
    if constexpr (Dimensions == 2)
      found[2] = found[0] * drift_at_end(part, values, inner, initial, found[0], found[1] > 0);
    return found;
  }

  /// The state at a left end that has the imposed value, and the Riemann invariant u - 2c that leaves from
  /// `inner`. No more can leave than critical flow carries. One value cannot fix a supercritical inflow, so
  /// that is critical too, or as fast beside its waves as it was at first.
  KOKKOS_FORCEINLINE_FUNCTION U flow_through_end(VariableSet part, const U& values, const U& inner,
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
    const auto pushed = [&](int k, Real speed) {
      const Real push = change[k];
      return u[k] + (u[0] + gain > dry_depth ? push : 0) + filminess * smaller(0, gain) * speed;
    };
    return water(u[0] + gain, pushed(1, velocity(u)), pushed(Dimensions, drift(u)));
  }

  /// Also holds the change of velocity below the wave speed: a film that kept its depth but not its velocity
  /// would break the CFL limit. Nothing but itself keeps a dry state.
  KOKKOS_FORCEINLINE_FUNCTION bool keeps(const U& before, const U& after, Real fraction) const {
    const U ratio = in_range(before);
    Real spare_velocity = g * before[0] * square(ratio[0] * after[0]);
    // In differences, so that a state keeps itself exactly, however the compiler fuses the products.
    const U gain = after - before;
    Real change = math::fabs(gain[0]);
    Real spare_discharge = dry_discharge;
    CHRONOFLUX_UNROLL
    for (int k = 1; k < components; ++k) {
      spare_velocity -= square(gain[k] * ratio[0] - ratio[k] * gain[0]);
      change += math::fabs(gain[k]);
      spare_discharge -= math::fabs(after[k]);
    }
    const Real wet_margin = smaller(spare_velocity, after[0] - fraction * before[0]);
    const Real dry_margin = smaller(-change, smaller(after[0], spare_discharge));
    return (before[0] > dry_depth ? wet_margin : dry_margin) >= 0;
  }

  U from_primitive(const U& primitive) const {
    return water(primitive[0], primitive[0] * primitive[1], primitive[0] * primitive[Dimensions]);
  }

  const char* defect(const U& u) const {
    if (u[0] < 0) return "the depth h is negative";
    if (u[0] == 0 && u[1] != 0) return "the discharge hu is not zero where the depth h is";
    return u[0] == 0 && u[Dimensions] != 0 ? "the discharge hv is not zero where the depth h is" : nullptr;
  }

 private:
  struct Side {
    Real root;
    Real velocity;
    Real drift;
    U flux;
    U speeds;
  };

  /// One dimension drops the third entry.
  KOKKOS_FORCEINLINE_FUNCTION static U water(Real first, Real along, [[maybe_unused]] Real sideways) {
    U u{{first, along}};
    if constexpr (Dimensions == 2) u[2] = sideways;
    return u;
  }

  KOKKOS_FORCEINLINE_FUNCTION static U speeds_of(Real v, Real c) {
    U speeds{{v - c, v}};
    speeds[Dimensions] = v + c;
    return speeds;
  }

  KOKKOS_FORCEINLINE_FUNCTION Side side(const U& u) const {
    const Real inverse_root = inverse_sqrt(u[0]);
    const Real root = u[0] * inverse_root;
    const Real v = u[1] * inverse_root * inverse_root;
    const Real w = u[Dimensions] * inverse_root * inverse_root;
    return {root, v, w, water(u[1], u[1] * v + hydrostatic_pressure(u[0]), u[1] * w),
            speeds_of(v, root_g * root)};
  }

  /// The paper's (21). In one dimension, the last wave overwrites the shear.
  KOKKOS_FORCEINLINE_FUNCTION Eigensystem<components, Real> waves(Real v, Real w, Real root_depth,
                                                                  Real inverse_root_depth) const {
    const Real c = root_g * root_depth;
    const Real scale = (Real(0.5) / root_g) * inverse_root_depth;
    Eigensystem<components, Real> found;
    found.speeds = speeds_of(v, c);
    found.left[0] = water((v + c) * scale, -scale, 0);
    found.left[1] = water(-2 * scale * w, 0, 2 * scale);
    found.left[Dimensions] = water(-(v - c) * scale, scale, 0);
    found.right[0] = water(1, v - c, w);
    found.right[1] = water(0, 0, c);
    found.right[Dimensions] = water(1, v + c, w);
    return found;
  }
};

Equation shallow_water_equation(CompiledUnit /*unit*/) {
  LawNames names{"shallow_water", {"h", "hu"}, {{"g", 9.81, 0}}, {"h", "u"}};
  if (CompiledUnit::dimensions == 2) {
    names.conserved.emplace_back("hv");
    names.primitive.emplace_back("v");
  }
  return make_equation<ShallowWater<CompiledUnit::Real, CompiledUnit::dimensions>>(names);
}

}  // namespace chronoflux
