#pragma once

// The kernels that look at one time level between steps.

#include <algorithm>

#include "kernels/interface/model.hpp"
#include "kernels/laws/traits.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {

/// Of one piece of a time level.
template <class Real>
struct PieceReport {
  Real fastest;
  Real lowest;  ///< These two are of a scalar law's values.
  Real highest;
  int first_bad_cell;
};

template <class Law>
struct InspectKernel {
  using Real = RealOf<Law>;

  Law law;
  Rows state;
  Block<PieceReport<Real>> reports;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t piece,
                                  Table<Real> /*workspace*/) const {
    const Pieces pieces{state.extents.cells};
    const int count = pieces.length(piece);
    const auto cells = Field<Law::components, Real>(item_as<Real>(state, 0)).shifted(pieces.start(piece));
    PieceReport<Real> report{};
    report.fastest =
        team.max_over_cells(count, [cells, rule = law](int i) { return rule.max_speed(cells(i)); });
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

/// `reports` has room for the state's pieces.
template <class Law>
Inspection inspect_state(const Law& law, const Space& space, Rows state,
                         Block<PieceReport<RealOf<Law>>> reports) {
  reports = reports.first(Pieces{state.extents.cells}.count());
  launch_teams(space, "chronoflux::inspect", reports.items(), TeamWorkspace(state.extents.cells),
               InspectKernel<Law>{law, state, reports});
  const auto pieces = download(space, reports);
  auto all = pieces.front();
  for (const auto& piece : pieces) {
    all = {larger(all.fastest, piece.fastest), smaller(all.lowest, piece.lowest),
           larger(all.highest, piece.highest),
           all.first_bad_cell >= 0 ? all.first_bad_cell : piece.first_bad_cell};
  }
  if constexpr (Law::components == 1)
    all.fastest = larger(all.fastest, face_speed(law, {{all.lowest}}, {{all.highest}}));
  return {all.fastest, all.first_bad_cell};
}

template <class Law>
struct AdmitKernel {
  using Real = RealOf<Law>;

  Law law;
  Rows state;
  Real amount;
  Real speed;
  Block<int> moved;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t piece,
                                  Table<Real> /*workspace*/) const {
    const Pieces pieces{state.extents.cells};
    const auto cells = Field<Law::components, Real>(item_as<Real>(state, 0)).shifted(pieces.start(piece));
    const Real any = team.max_over_few(pieces.length(piece), [&](int i) {
      const StateOf<Law> given = cells(i);
      const StateOf<Law> admitted = law.admitted(given, amount, speed);
      cells.store(i, admitted);
      bool differs = false;
      for (int k = 0; k < Law::components; ++k) differs = differs || admitted[k] != given[k];
      return Real(differs ? 1 : 0);
    });
    team.once([&] { value_of(moved, piece) = any > 0 ? 1 : 0; });
  }
};

template <class Law>
bool admit_state(const Law& law, const Space& space, Rows state, const Units& scale) {
  using Real = RealOf<Law>;
  const DeviceArray<int> moved(space, "admit::moved", {Pieces{state.extents.cells}.count()});
  launch_teams(
      space, "chronoflux::admit", moved.items(), TeamWorkspace(state.extents.cells),
      AdmitKernel<Law>{law, state, static_cast<Real>(scale.amount), static_cast<Real>(scale.speed), moved});
  const std::vector<int> pieces = download(space, moved);
  return std::count(pieces.begin(), pieces.end(), 1) > 0;
}

}  // namespace chronoflux
