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

/// A law's own `source(u, x, t)`, taken at each cell's centre.
struct LawSource : Term {
  static constexpr int rows = 1;
  static constexpr int profile_rows = 1;
  static std::vector<double> profile(const Problem& problem, int cells) {
    std::vector<double> centres(cells);
    for (int i = 0; i < cells; ++i) centres[i] = problem.origin + (i + 0.5) * (problem.length / cells);
    return centres;
  }
  static void describe(EquationInfo& info) { info.has_own_source = true; }

  explicit LawSource(const Problem& /*problem*/) { is_active = true; }

  template <class Site, class States>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_cells(const Site& site, const States& stepped) const {
    site.team.for_cells(site.tile.along.entries(),
                        [stepped, law = site.tile.law, state = site.state, x = site.row(0), time = site.time,
                         duration = site.step.duration](int i) {
                          stepped.store(i, stepped(i) + duration * law.source(state(i), x[i], time));
                        });
  }
};

}  // namespace chronoflux
