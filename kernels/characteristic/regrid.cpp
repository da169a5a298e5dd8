#include "kernels/characteristic/regrid.hpp"

#include "kernels/interface/overlap.hpp"
#include "kernels/numerics/weno.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

constexpr int stencil_reach = 2;

/// Adds slope x + bend (x² - 1/12) / 2 to the average of the cell -1/2 < x < 1/2.
template <class Real>
struct Parabola {
  Real slope;
  Real bend;

  KOKKOS_FORCEINLINE_FUNCTION Real mean(Real low, Real high) const {
    return half_of(slope) * (low + high) +
           bend * (low * low + low * high + high * high - Real(0.25)) * Real(1.0 / 6);
  }
};

/// Blends the three parabolas that five cells hold. With linear weights of 3, 10 and 3, smooth data get
/// halves of fifth order.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Parabola<Real> blend(const State<5, Real>& u, Real epsilon,
                                                 Real per_gauge_squared) {
  const State<3, Real> slopes{{u[0] - 4 * u[1] + 3 * u[2], u[3] - u[1], -3 * u[2] + 4 * u[3] - u[4]}};
  const State<3, Real> bends{{u[0] - 2 * u[1] + u[2], u[1] - 2 * u[2] + u[3], u[2] - 2 * u[3] + u[4]}};
  State<3, Real> beta;
  CHRONOFLUX_UNROLL
  for (int r = 0; r < 3; ++r)
    beta[r] =
        (epsilon + Real(13.0 / 12) * square(bends[r]) + Real(0.25) * square(slopes[r])) * per_gauge_squared;
  const State<3, Real> factors = weight_factors<Weights::js>(beta, Real(0));
  const State<3, Real> weights{{3 * factors[0], 10 * factors[1], 3 * factors[2]}};
  const Real scale = 1 / (weights[0] + weights[1] + weights[2]);
  return {half_of(scale) * dot(weights, slopes), scale * dot(weights, bends)};
}

template <class Number>
struct RegridKernel {
  using Real = Number;

  Regrid job;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t item, Table<Real> workspace) const {
    const std::int64_t row = item / job.flat.extents.variables;
    const auto c = static_cast<int>(item % job.flat.extents.variables);
    const std::int64_t source = job.sources.exists() ? value_of(job.sources, row) : row;
    const Row<Real> flat = item_as<Real>(job.flat, row)[c];
    const Row<Real> detail = item_as<Real>(job.detail, row)[c];
    if (source < 0) {
      team.for_cells(flat.extent, [=, given = item_as<Real>(job.given, 0)[c]](int i) {
        flat[i] = given[i];
        detail[i] = 0;
      });
      return;
    }
    const Row<Real> in = item_as<Real>(job.from, source)[c];
    const bool has_bed = c == 0 && job.from_bed.exists();
    const Row<Real> old_bed = has_bed ? item_as<Real>(job.from_bed, 0)[0] : Row<Real>{};
    const Row<Real> new_bed = has_bed ? item_as<Real>(job.to_bed, 0)[0] : Row<Real>{};
    const Field<2, Real> shapes = workspace.rows(1, 2);
    find_parabolas(team, shapes, workspace[0].shifted(stencil_reach), in, old_bed,
                   value_of(job.smoothness, c));

    const Real per_from = 1 / static_cast<Real>(in.extent);
    const auto place = [per_to = 1 / static_cast<Real>(flat.extent)](int edge) {
      return static_cast<Real>(edge) * per_to - Real(0.5);
    };
    team.for_few(flat.extent, [&](int i) {
      Real plain = 0;
      Real added = 0;
      for (Overlap part(in.extent, flat.extent, i); part.remains(); part.next()) {
        const int j = part.cell();
        const Real share = part.length() == in.extent ? 1 : static_cast<Real>(part.length()) * per_from;
        const Parabola<Real> shape{shapes[0][j], shapes[1][j]};
        plain += share * in[j];
        added += share * (shape.mean(place(part.low()), place(part.high())) + (has_bed ? old_bed[j] : 0));
      }
      flat[i] = plain;
      detail[i] = added - (has_bed ? new_bed[i] : 0);
    });
  }

  /// Those of the values plus the bed, if that exists. `levels` is room for that sum.
  KOKKOS_INLINE_FUNCTION void find_parabolas(const Team<Real>& team, const Field<2, Real>& shapes,
                                             const Row<Real>& levels, const Row<Real>& values,
                                             const Row<Real>& bed, const Smoothness& smoothness) const {
    const int cells = values.extent;
    team.for_cells(cells, [=](int j) { levels[j] = values[j]; });
    if (bed.exists()) team.for_cells(cells, [=](int j) { levels[j] += bed[j]; });
    team.for_few(stencil_reach, [&](int depth) {
      levels[-1 - depth] = levels[job.periodic ? cells - 1 - depth : 0];
      levels[cells + depth] = levels[job.periodic ? depth : cells - 1];
    });
    team.for_cells(cells, [=, epsilon = static_cast<Real>(smoothness.epsilon),
                           per_gauge_squared = 1 / square(static_cast<Real>(smoothness.gauge))](int j) {
      Parabola<Real> shape =
          blend<Real>({{levels[j - 2], levels[j - 1], levels[j], levels[j + 1], levels[j + 2]}}, epsilon,
                      per_gauge_squared);
      shapes.store(j, {{shape.slope, shape.bend}});
    });
  }
};

}  // namespace

void regrid_rows(const Space& space, const Regrid& regrid) {
  const Extents& extents = regrid.flat.extents;
  const std::int64_t items = extents.items * extents.variables;
  const TeamWorkspace workspace(space, "regrid::parabolas",
                                {items, 3, regrid.from.extents.cells + 2 * stencil_reach}, extents.cells);
  with_real(regrid.flat, [&](auto real) {
    launch_teams(space, "chronoflux::characteristic::regrid", items, workspace,
                 RegridKernel<decltype(real)>{regrid});
  });
}

}  // namespace chronoflux
