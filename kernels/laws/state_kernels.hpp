#pragma once

// The kernels that look at time levels between steps.

#include "kernels/interface/model.hpp"
#include "kernels/laws/traits.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {

/// What they need of each problem.
template <class Law>
struct Subject {
  Law law;
  RealOf<Law> amount;
  RealOf<Law> speed;
  bool periodic;
};

/// Of one piece of a time level.
template <class Real>
struct PieceReport {
  Real fastest[2];  ///< Along each axis.
  Real lowest;      ///< These two are of a scalar law's values.
  Real highest;
  int first_bad_cell;
};

template <class Law>
struct InspectKernel {
  using Real = RealOf<Law>;

  Block<Subject<Law>> subjects;
  Rows state;
  Block<PieceReport<Real>> reports;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t piece,
                                  Table<Real> /*workspace*/) const {
    const Pieces pieces{state.extents.cells};
    const int count = pieces.length(piece);
    const Law& law = value_of(subjects, piece / pieces.count()).law;
    const auto cells = Field<Law::components, Real>(item_as<Real>(state, piece / pieces.count()))
                           .shifted(pieces.start(piece));
    PieceReport<Real> report{};
    report.fastest[0] =
        team.max_over_cells(count, [cells, rule = law](int i) { return rule.max_speed(cells(i)); });
    if constexpr (is_planar<Law>) {
      report.fastest[1] =
          team.max_over_cells(count, [cells, rule = law](int i) { return speed_along(rule, cells(i), 1); });
    }
    if constexpr (Law::components == 1) {
      const Row<Real> values = cells[0];
      report.lowest = -team.max_over_few(
          count, [=](int i) { return -values[i]; }, Real(-infinity));
      report.highest = team.max_over_few(
          count, [=](int i) { return values[i]; }, Real(-infinity));
    }
    const Real from_end = team.max_over_few(
        count, [&](int i) { return is_physical(law, cells(i)) ? Real(0) : Real(count - i); });
    report.first_bad_cell = from_end > 0 ? pieces.start(piece) + count - static_cast<int>(from_end) : -1;
    team.once([&] { value_of(reports, piece) = report; });
  }
};

template <class Law>
struct AdmitKernel {
  using Real = RealOf<Law>;

  Block<Subject<Law>> subjects;
  Rows state;
  Block<int> moved;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t piece,
                                  Table<Real> /*workspace*/) const {
    const Pieces pieces{state.extents.cells};
    const auto cells = Field<Law::components, Real>(item_as<Real>(state, piece / pieces.count()))
                           .shifted(pieces.start(piece));
    const Subject<Law>& subject = value_of(subjects, piece / pieces.count());
    const Real any = team.max_over_few(pieces.length(piece), [&](int i) {
      const StateOf<Law> given = cells(i);
      const StateOf<Law> admitted = subject.law.admitted(given, subject.amount, subject.speed);
      cells.store(i, admitted);
      bool differs = false;
      for (int k = 0; k < Law::components; ++k) differs = differs || admitted[k] != given[k];
      return Real(differs ? 1 : 0);
    });
    team.once([&] { value_of(moved, piece) = any > 0 ? 1 : 0; });
  }
};

}  // namespace chronoflux
