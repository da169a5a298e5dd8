#include "kernels/equations/bed.hpp"
#include "kernels/laws/law_model.hpp"
#include "kernels/numerics/roots.hpp"

namespace chronoflux {

/// The paper's (3). The state is depth h and discharge hu.
template <class Real>
struct ShallowWater {
  static constexpr int components = 2;
  using KernelReal = Real;
  using KernelTerms = TermList<Bed<Real>>;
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

Equation shallow_water_equation(CompiledReal real) {
  return make_equation<ShallowWater<decltype(real)>>(
      {"shallow_water", {"h", "hu"}, {{"g", 9.81, 0}}, {"h", "u"}});
}

}  // namespace chronoflux
