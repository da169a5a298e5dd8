#include "kernels/interface/overlap.hpp"
#include "kernels/interface/row_operations.hpp"
#include "kernels/plane/halo.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

/// Gives each cell of one line of the new grid the mean of the old cells under it, with central slopes or
/// none.
template <class Number>
struct RemapPlane {
  using Real = Number;

  Rows to;
  BandRows from;
  BandedGrid to_grid;
  BandedGrid from_grid;
  bool periodic[2];
  bool with_slopes;

  /// Of the overlap's middle from its old cell's, in old cells.
  KOKKOS_INLINE_FUNCTION static Real offset(const Overlap& part, int to_cells) {
    return half_of(Real(part.low()) + Real(part.high())) / Real(to_cells) - Real(0.5);
  }

  KOKKOS_INLINE_FUNCTION Real mean(const Band<Real>& old, int k, int column, int line) const {
    const auto at = [&](int i, int j) {
      const int x = periodic[0] ? wrapped(i, from_grid.nx) : larger(0, smaller(i, from_grid.nx - 1));
      const int y = periodic[1] ? j : larger(0, smaller(j, from_grid.ny - 1));
      return old.line(y - from_grid.first_line)[k][x];
    };
    // Sums differences, so that equal values stay exactly as they are.
    const Overlap first_x(from_grid.nx, to_grid.nx, column);
    const Overlap first_y(from_grid.ny, to_grid.ny, line);
    const Real base = at(first_x.cell(), first_y.cell());
    Real sum = 0;
    for (Overlap y = first_y; y.remains(); y.next()) {
      for (Overlap x = first_x; x.remains(); x.next()) {
        const int i = x.cell();
        const int j = y.cell();
        Real value = at(i, j) - base;
        if (with_slopes) {
          value += half_of((at(i + 1, j) - at(i - 1, j)) * offset(x, to_grid.nx) +
                           (at(i, j + 1) - at(i, j - 1)) * offset(y, to_grid.ny));
        }
        sum += Real(x.length()) * Real(y.length()) * value;
      }
    }
    return base + sum / Real(from_grid.all_cells());
  }

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t task,
                                  Table<Real> /*workspace*/) const {
    const auto line = static_cast<int>(task % to_grid.lines);
    const auto k = static_cast<int>(task / to_grid.lines % to.extents.variables);
    const std::int64_t item = task / to_grid.lines / to.extents.variables;
    const Band<Real> old(from, item, from_grid);
    const Row<Real> out = item_as<Real>(to, item)[k].shifted(line * to_grid.nx);
    team.for_few(to_grid.nx, [&](int i) { out[i] = mean(old, k, i, to_grid.first_line + line); });
  }
};

}  // namespace

void remap_levels(const Space& space, const Problem& problem, Rows to, Rows from, bool with_slopes) {
  const bool periodic = problem.boundary(Side::left) == Boundary::periodic;
  if (!problem.plane) {
    return remap_rows(
        space, to, from,
        with_slopes ? (periodic ? CellShape::linear_periodic : CellShape::linear) : CellShape::constant);
  }
  if (to.extents.nx == from.extents.nx) return copy_rows(space, to, from);
  if (to.items() == 0) return;
  const BandedGrid to_grid = problem.grid(to.extents.nx);
  const BandedGrid from_grid = problem.grid(from.extents.nx);
  // The edges of two grids' bands lie within a cell of the coarser one, and a slope reads one line more.
  Halo halo(space, problem, from_grid, (from_grid.ny - 1) / to_grid.ny + 3);
  const BandRows old = halo.fetch(from.first(to.items()));
  with_real(to, [&](auto real) {
    launch_teams(space, "chronoflux::plane::remap", to.items() * to.extents.variables * to_grid.lines,
                 TeamWorkspace(to_grid.nx),
                 RemapPlane<decltype(real)>{to,
                                            old,
                                            to_grid,
                                            from_grid,
                                            {periodic, problem.boundary(Side::bottom) == Boundary::periodic},
                                            with_slopes});
  });
}

}  // namespace chronoflux
