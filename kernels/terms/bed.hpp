#pragma once

// Shallow water over a bed, by hydrostatic reconstruction (Audusse, Bouchut, Bristeau, Klein and Perthame,
// 2004). The surface is reconstructed in place of the depth, and each face sees both of its sides from the
// higher bed. The bed's force makes the momentum flux differ between the face's two cells. In a lake at rest,
// flux and force cancel at every face.

#include "kernels/stepping/ghosts.hpp"
#include "kernels/stepping/reconstruct.hpp"

namespace chronoflux {

/// Water with the sideways velocity of `other`, if there is one.
template <class Law, class U, class Real>
KOKKOS_FORCEINLINE_FUNCTION U drifting_like(const Law& law, const U& other, Real depth, Real discharge) {
  if constexpr (Law::components == 2) {
    return {{depth, discharge}};
  } else {
    return law.drifting_like(other, depth, discharge);
  }
}

/// The water that stands above a step in the bed.
template <class Law, class U>
KOKKOS_FORCEINLINE_FUNCTION U above_step(const Law& law, const U& water, RealOf<Law> step) {
  const RealOf<Law> remaining = larger(water[0] - step, 0);
  return drifting_like(law, water, remaining, remaining * law.velocity(water));
}

/// The same for a steady flow, which keeps its discharge and its head h + u²/2g + z (Bernoulli). Where the
/// head is too low for that, the flow over the step is critical, as over a weir.
template <class Law, class U, class Real>
KOKKOS_FORCEINLINE_FUNCTION U flow_over_step(const Law& law, const U& below, Real step) {
  constexpr Real two_thirds = Real(2.0 / 3);
  const Real g = law.gravity();
  const Real velocity = law.velocity(below);
  const Real discharge = velocity == 0 ? 0 : below[1];
  const Real head = (below[0] - step) + square(velocity) / (2 * g);
  if (head <= 0) return {};
  // The depth solves h + k/h² = head. With h = (2/3 + t) head, that is t² (1 + t) = spare.
  const Real k = square(discharge) / (2 * g);
  const Real spare = Real(4.0 / 27) - k / (head * head * head);
  if (!(spare > 0)) {
    const Real depth = two_thirds * head;
    return drifting_like(law, below, depth, (velocity < 0 ? -depth : depth) * math::sqrt(g * depth));
  }
  const Real root = math::sqrt(spare);
  Real t = root;
  for (int newton = 0; newton < 4; ++newton)
    t -= (t * (1 + t) - root * math::sqrt(1 + t)) / (1 + Real(1.5) * t);
  const Real kinetic = k / square((two_thirds + t) * head);
  const Real subcritical = head - kinetic;
  const Real supercritical = half_of(kinetic + math::sqrt(kinetic * (kinetic + 4 * subcritical)));
  return drifting_like(law, below, square(velocity) > g * below[0] ? supercritical : subcritical, discharge);
}

/// The bed's cell averages along a direction.
template <class Real, class Along>
struct BedProfile {
  Row<Real> heights;
  Along along;

  /// At the face that lies so many cells on from `face`.
  KOKKOS_FORCEINLINE_FUNCTION Real rise(int face, int cells = 0) const {
    return heights[face + cells * along.stride()] - heights[face + (cells - 1) * along.stride()];
  }

  /// Whether the bed jumps at a face by far more than it slopes nearby. The jump may lie within a cell.
  KOKKOS_FORCEINLINE_FUNCTION bool is_ledge(int face) const {
    // Rounding is no ledge. In the kernels' units, the deepest water is of order one.
    constexpr Real least_height = by_precision<Real>(1e-9, 1e-5);
    const auto size = [&](int cells) { return math::fabs(rise(face, cells)); };
    return size(0) > 4 * smaller(larger(size(-1), size(1)), larger(size(-2), size(2))) + least_height;
  }
};

template <class Real>
struct Bed : Term {
  enum Own { heights, left_heights, right_heights, surfaces, ledges };
  static constexpr int rows = 5;
  static constexpr int profile_rows = 1;
  static constexpr bool is_sided = true;
  static void describe(EquationInfo& info) { info.has_bed = true; }
  static std::vector<double> profile(const Problem& problem, int cells) {
    return average_onto(problem.bed, 1, cells);
  }

  /// Thinner water is left behind on every beach. Sliding on, it would only shorten the step.
  Real thinnest_film;
  bool has_ledges = false;

  explicit Bed(const Problem& problem) : thinnest_film(static_cast<Real>(1e-6 * problem.scale.amount)) {
    is_active = !problem.bed.empty();
  }

  template <class Site>
  KOKKOS_FORCEINLINE_FUNCTION void prepare(const Site& site) {
    const auto& tile = site.tile;
    continue_row(site, site.row(heights), most_ghosts,
                 [&](int end) { return tile.end(end) != EndKind::cut && tile.member.continues_bed[end]; });
    reconstruct_variable<false>(
        site.team, site.method, site.tile.along,
        LineReconstruction<Real>{site.row(heights), site.row(left_heights), site.row(right_heights),
                                 site.tile.member.scales[0]});
    has_ledges = site.team.any_cell(site.tile.along.faces(),
                                    [bed = profile_at(site), marks = site.row(ledges)](int f) {
                                      marks[f] = bed.is_ledge(f) ? Real(1) : Real(0);
                                      return marks[f] > 0;
                                    });
  }

  /// A dry cell has no surface. Its NaN sends every face whose stencil holds it to the limiter's first-order
  /// flux, which keeps a lake with shores at rest.
  template <class Site>
  KOKKOS_FORCEINLINE_FUNCTION void before_reconstruction(const Site& site, Row<Real>& first) const {
    constexpr Real dry_depth = decltype(site.tile.law)::dry_depth;
    const int before = -site.method.ghosts * site.tile.along.stride();
    first = site.row(surfaces);
    site.team.for_cells(site.tile.along.entries(2 * site.method.ghosts),
                        [depth = site.state[0].shifted(before), bed = site.row(heights).shifted(before),
                         surface = first.shifted(before)](int i) {
                          surface[i] = depth[i] > dry_depth ? depth[i] + bed[i] : Real(not_a_number);
                        });
    continue_row(site, first, site.method.ghosts, [&](int end) { return site.tile.continues_past(end); });
  }

  /// Continues a row with its slope past the ends that `chosen` names.
  template <class Site, class Choice>
  KOKKOS_FORCEINLINE_FUNCTION static void continue_row(const Site& site, const Row<Real>& values, int ghosts,
                                                       const Choice& chosen) {
    if (!chosen(0) && !chosen(1)) return;
    const int degree = smaller(1, site.tile.along.cells - 2);
    for_ghosts_by_end(site.team, site.tile, ghosts,
                      [&](int end, int ghost, int edge, int inward, int beyond) {
                        if (chosen(end)) values[ghost] = continued(values, edge, inward, degree, beyond);
                      });
  }

  /// Turns the face values of the surface into the states that the flux sees.
  template <class Site>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_faces(const Site& site) const {
    find_slope_forces(site);
    reconstruct_hydrostatically(site);
    if (has_ledges) cross_ledges(site);
    if (site.method.order > 1) return;
    const auto& tile = site.tile;
    site.team.for_cells(tile.along.faces(), [self = *this, g = tile.law.gravity(), bed = profile_at(site),
                                             depth = site.state[0], for_left = tile.for_left()[1],
                                             for_right = tile.for_right()[1]](int f) {
      const Real force = g * self.force_on_stairs(bed, f, depth[f - bed.along.stride()], depth[f]);
      for_left[f] -= bed.rise(f) > 0 ? 0 : force;
      for_right[f] -= bed.rise(f) > 0 ? force : 0;
    });
  }

  template <class Site, class U>
  KOKKOS_FORCEINLINE_FUNCTION void add_at_first_order(const Site& site, int face, U& left, U& right,
                                                      SidedFlux<U>& sided) const {
    const auto& law = site.tile.law;
    const auto bed = profile_at(site);
    const Real step = bed.rise(face);
    const Real force = law.gravity() * force_on_stairs(bed, face, left[0], right[0]);
    left = above_step(law, left, larger(0, step));
    right = above_step(law, right, larger(0, -step));
    sided.for_left[1] -= law.hydrostatic_pressure(left[0]) + (step > 0 ? 0 : force);
    sided.for_right[1] -= law.hydrostatic_pressure(right[0]) + (step > 0 ? force : 0);
  }

  /// Cell averages turn a slope into stairs, on which hydrostatic reconstruction finds too little force
  /// unless the water is much deeper than a stair is high. This is the rest over g, toward the lower side,
  /// for the cell on the upper one. It makes a uniform film exact, and vanishes in a lake at rest.
  template <class Profile>
  KOKKOS_FORCEINLINE_FUNCTION Real force_on_stairs(const Profile& bed, int face, Real left_depth,
                                                   Real right_depth) const {
    const Real rise = bed.rise(face);
    const Real upper = rise > 0 ? right_depth : left_depth;
    const Real lower = rise > 0 ? left_depth : right_depth;
    const Real rise_ahead = bed.rise(face, 1);
    const Real rise_behind = -bed.rise(face, -1);
    const Real stair =
        bed.is_ledge(face) ? 0 : larger(0, smaller(math::fabs(rise), rise > 0 ? rise_ahead : rise_behind));
    const Real gap = math::fabs(rise) - lower;
    const Real fall = smaller(stair, larger(0, gap));
    const Real overhang = smaller(stair, larger(0, upper + smaller(0, gap)));
    return (upper * fall + half_of(square(overhang))) * smaller(1, upper / thinnest_film);
  }

  template <class Site>
  KOKKOS_FORCEINLINE_FUNCTION static auto profile_at(const Site& site) {
    return BedProfile<Real, decltype(site.tile.along)>{site.row(heights), site.tile.along};
  }

  /// Leaves in the marks half of g ∫ h η' dx over each cell, from the parabolas through its average and its
  /// face values.
  template <class Site>
  KOKKOS_FORCEINLINE_FUNCTION static void find_slope_forces(const Site& site) {
    const auto& tile = site.tile;
    const int back = -tile.along.stride();
    site.team.for_padded_cells(
        tile.along.bordered(),
        [g = tile.law.gravity(), left = tile.left_faces[0], right = tile.right_faces[0],
         bed_left = site.row(left_heights), bed_right = site.row(right_heights),
         surface = site.row(surfaces).shifted(back), depth = site.state[0].shifted(back),
         half_force = tile.marks()](int k) {
          const Real rise = right[k] - left[k];
          const Real bend = (left[k] - surface[k]) + (right[k] - surface[k]);
          const Real deepening = rise - (bed_right[k] - bed_left[k]);
          half_force[k] = half_of(g) * (depth[k] * rise + half_of(bend) * deepening);
        });
  }

  template <class Site>
  KOKKOS_FORCEINLINE_FUNCTION static void reconstruct_hydrostatically(const Site& site) {
    const auto& tile = site.tile;
    site.team.for_padded_cells(
        tile.along.faces(),
        [law = tile.law, along = tile.along, left = tile.left_of_faces(), right = tile.right_of_faces(),
         left_bed = site.row(right_heights), right_bed = site.row(left_heights).shifted(tile.along.stride()),
         is_ledge = site.row(ledges), half_force = tile.marks(), for_left = tile.for_left()[1],
         for_right = tile.for_right()[1]](int f) {
          const Real top = larger(left_bed[f], right_bed[f]);
          // A ledge's sides keep their whole depth for `cross_ledges`.
          const auto seen = [&](auto face, Real floor) {
            const Real depth = face[0] - floor;
            face[0] = depth > 0 ? depth : Real(not_a_number);
            return above_step(law, face, is_ledge[f] > 0 ? 0 : top - floor);
          };
          auto on_left = seen(left(f), left_bed[f]);
          auto on_right = seen(right(f), right_bed[f]);
          left.store(f, on_left);
          right.store(f, on_right);
          for_left[f] += half_force[f] - law.hydrostatic_pressure(on_left[0]);
          for_right[f] -= half_force[f + along.stride()] + law.hydrostatic_pressure(on_right[0]);
        });
  }

  /// The lower cell sees the face's flux, plus its own momentum flux less that of the flow on top of the
  /// ledge.
  template <class Site>
  KOKKOS_FORCEINLINE_FUNCTION static void cross_ledges(const Site& site) {
    const auto& tile = site.tile;
    const auto& law = tile.law;
    site.team.for_few(tile.along.faces(), [&](int f) {
      if (site.row(ledges)[f] == 0) return;
      const Real rise = site.row(left_heights)[f + tile.along.stride()] - site.row(right_heights)[f];
      const auto side = rise > 0 ? tile.left_of_faces() : tile.right_of_faces();
      const auto below = side(f);
      if (rise == 0 || !is_finite(below)) return;
      const auto above = flow_over_step(law, below, math::fabs(rise));
      side.store(f, above);
      (rise > 0 ? tile.for_left() : tile.for_right())[1][f] +=
          above[1] * (law.velocity(below) - law.velocity(above)) +
          (law.hydrostatic_pressure(below[0]) - law.hydrostatic_pressure(above[0]));
    });
  }
};

}  // namespace chronoflux
