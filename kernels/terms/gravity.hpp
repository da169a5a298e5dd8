#pragma once

#include "kernels/terms/term.hpp"

namespace chronoflux {

/// A uniform acceleration g of a gas: the source (0, ρ g, ρ u g).
template <class Real, int Dimensions>
struct Gravity : Term {
  static void describe(EquationInfo& info) { info.has_gravity = true; }

  State<Dimensions> acceleration;  ///< For each momentum of a state that faces the last axis.

  explicit Gravity(const Problem& problem) {
    for (int k = 0; k < Dimensions; ++k) {
      acceleration[k] = problem.gravity_along(Dimensions - 1 - k);
      is_active = is_active || acceleration[k] != 0;
    }
  }

  template <class Site, class States>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_cells(const Site& site, const States& stepped) const {
    constexpr int energy = Dimensions + 1;
    State<Dimensions, Real> gains;
    CHRONOFLUX_UNROLL
    for (int k = 0; k < Dimensions; ++k) gains[k] = static_cast<Real>(acceleration[k] * site.step.duration);
    site.team.for_cells(site.tile.along.entries(), [stepped, gains, before = site.state](int i) {
      const Real half_volume = Real(0.5) / stepped[0][i];
      Real heat = stepped[energy][i];
      Real total = heat;
      Real kinetic = 0;
      CHRONOFLUX_UNROLL
      for (int k = 0; k < Dimensions; ++k) {
        Real& momentum = stepped[k + 1][i];
        heat -= half_volume * momentum * momentum;
        momentum += gains[k] * before[0][i];
        total += gains[k] * before[k + 1][i];
        kinetic += half_volume * momentum * momentum;
      }
      // A forward Euler step takes ρ (g Δt)² / 2 from the internal energy, which cold gas cannot spare.
      stepped[energy][i] = larger(total, kinetic + half_of(heat));
    });
  }
};

}  // namespace chronoflux
