#pragma once

#include "kernels/terms/term.hpp"

namespace chronoflux {

/// The case's `equation.source`.
template <int D, class Real>
struct SteadySource : Term {
  static constexpr int rows = D;
  static constexpr int profile_rows = D;
  static std::vector<double> profile(const Problem& problem, int cells) {
    return per_crossing(problem.source, D, problem, cells);
  }

  Real largest_amount;

  explicit SteadySource(const Problem& problem) : largest_amount(static_cast<Real>(problem.scale.amount)) {
    is_active = !problem.source.empty();
  }

  template <class Site, class States>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_cells(const Site& site, const States& stepped) const {
    site.team.for_cells(site.tile.along.entries(),
                        [stepped, law = site.tile.law, rates = States(site.rows(D)), ratio = site.step.ratio,
                         amount = largest_amount](int i) {
                          stepped.store(i, with_source(law, stepped(i), ratio * rates(i), amount));
                        });
  }
};

/// A law's own `source(u, x, t)` or `source(u, x, y, t)`, taken at each cell's centre.
template <int Dimensions>
struct LawSource : Term {
  static constexpr int rows = Dimensions;
  static constexpr int profile_rows = Dimensions;
  static std::vector<double> profile(const Problem& problem, int cells) {
    if (problem.plane) return problem.plane->centres;
    std::vector<double> centres(cells);
    for (int i = 0; i < cells; ++i) centres[i] = problem.origin + (i + 0.5) * (problem.length / cells);
    return centres;
  }
  static void describe(EquationInfo& info) { info.has_own_source = true; }

  explicit LawSource(const Problem& /*problem*/) { is_active = true; }

  template <class Site, class States>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_cells(const Site& site, const States& stepped) const {
    site.team.for_cells(site.tile.along.entries(),
                        [stepped, law = site.tile.law, state = site.state, centres = site.rows(Dimensions),
                         time = site.time, duration = site.step.duration](int i) {
                          stepped.store(i, stepped(i) + duration * rate(law, state(i), centres, i, time));
                        });
  }

  template <class Law, class U>
  KOKKOS_FORCEINLINE_FUNCTION static U rate(const Law& law, const U& state, const Table<double>& centres,
                                            int i, double time) {
    if constexpr (Dimensions == 1) {
      return law.source(state, centres[0][i], time);
    } else {
      return law.source(state, centres[0][i], centres[1][i], time);
    }
  }
};

}  // namespace chronoflux
