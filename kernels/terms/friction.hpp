#pragma once

// Friction on shallow water: dq/dt = -k |q| q / h^(7/3) by Manning's law, and -k |q| q / h² by that of Darcy
// and Weisbach. A share θ = w² / (1 + w²) of it is taken at the end of each forward Euler step, where w is
// the step over the friction's own time. So mild friction keeps the integrator's order, stiff friction cannot
// reverse the flow, and a steady flow does not depend on the step.

#include "kernels/numerics/roots.hpp"
#include "kernels/terms/term.hpp"

namespace chronoflux {

template <int D, class Real>
KOKKOS_FORCEINLINE_FUNCTION Real discharge_size(const State<D, Real>& water) {
  return D == 2 ? math::fabs(water[1]) : math::sqrt(square(water[1]) + square(water[D - 1]));
}

template <class Real>
struct BedFriction : Term {
  static constexpr int rows = 1;
  static constexpr int profile_rows = 1;
  static std::vector<double> profile(const Problem& problem, int cells) {
    return per_crossing(problem.friction, 1, problem, cells);
  }
  static void describe(EquationInfo& info) { info.has_friction = true; }

  bool is_manning;

  explicit BedFriction(const Problem& problem) : is_manning(problem.friction_law == FrictionLaw::manning) {
    is_active = !problem.friction.empty();
  }

  template <class Site, class States>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_cells(const Site& site, const States& stepped) const {
    site.team.for_padded_cells(site.tile.along.entries(), [stepped, before = site.state, k = site.row(0),
                                                           ratio = site.step.ratio,
                                                           manning = is_manning ? Real(1) : Real(0)](int i) {
      const auto drag = [&](Real depth) {
        const Real root = inverse_cbrt(larger(by_precision<Real>(1e-30, 1e-9), depth));
        return ratio * k[i] * square(root * root * root) * (manning * root + (1 - manning));
      };
      const auto old = before(i);
      auto rest = stepped(i);
      const Real old_rate = drag(old[0]) * discharge_size(old);
      const Real new_drag = drag(rest[0]);
      const Real w = 2 * larger(old_rate, new_drag * discharge_size(rest));
      const Real explicit_share = 1 / (1 + w * w);
      rest = rest - (explicit_share * old_rate) * old;
      const Real braking = 1 + math::sqrt(1 + 4 * (1 - explicit_share) * (new_drag * discharge_size(rest)));
      CHRONOFLUX_UNROLL
      for (int axis = 1; axis < Site::Tile::D; ++axis) stepped[axis][i] = 2 * rest[axis] / braking;
    });
  }
};

}  // namespace chronoflux
