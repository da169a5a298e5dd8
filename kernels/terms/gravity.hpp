#pragma once

#include "kernels/terms/term.hpp"

namespace chronoflux {

/// A uniform acceleration g of a gas: the source (0, ρ g, ρ u g).
template <class Real>
struct Gravity : Term {
  static void describe(EquationInfo& info) { info.has_gravity = true; }

  double acceleration;

  explicit Gravity(const Problem& problem) : acceleration(problem.gravity) { is_active = acceleration != 0; }

  template <class Site, class States>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_cells(const Site& site, const States& stepped) const {
    site.team.for_cells(
        site.tile.along.entries(),
        [stepped, before = site.state, gain = static_cast<Real>(acceleration * site.step.duration)](int i) {
          const State<3, Real> gas = stepped(i);
          const Real momentum = gas[1] + gain * before[0][i];
          const Real half_volume = Real(0.5) / gas[0];
          const Real heat = gas[2] - half_volume * gas[1] * gas[1];
          stepped[1][i] = momentum;
          // A forward Euler step takes ρ (g Δt)² / 2 from the internal energy, which cold gas cannot spare.
          stepped[2][i] =
              larger(gas[2] + gain * before[1][i], half_volume * momentum * momentum + half_of(heat));
        });
  }
};

}  // namespace chronoflux
