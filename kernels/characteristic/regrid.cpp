#include "kernels/characteristic/regrid.hpp"

#include "kernels/interface/overlap.hpp"
#include "kernels/numerics/weno.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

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

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t item,
                                  Table<Real> /*workspace*/) const {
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
    const auto bed = [&](const Rows& heights, int j) {
      return has_bed ? item_as<Real>(heights, 0)[0][j] : Real(0);
    };
    const auto level = [&](int j) {
      if (j < 0) j = job.periodic ? j + in.extent : 0;
      if (j >= in.extent) j = job.periodic ? j - in.extent : in.extent - 1;
      return in[j] + bed(job.from_bed, j);
    };
    const Smoothness smoothness = value_of(job.smoothness, c);
    const auto epsilon = static_cast<Real>(smoothness.epsilon);
    const Real per_gauge_squared = 1 / square(static_cast<Real>(smoothness.gauge));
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
        const Parabola<Real> shape = blend<Real>(
            {{level(j - 2), level(j - 1), level(j), level(j + 1), level(j + 2)}}, epsilon, per_gauge_squared);
        plain += share * in[j];
        added += share * (shape.mean(place(part.low()), place(part.high())) + bed(job.from_bed, j));
      }
      flat[i] = plain;
      detail[i] = added - bed(job.to_bed, i);
    });
  }
};

}  // namespace

void regrid_rows(const Space& space, const Regrid& regrid) {
  const Extents& extents = regrid.flat.extents;
  with_real(regrid.flat, [&](auto real) {
    launch_teams(space, "chronoflux::characteristic::regrid", extents.items * extents.variables,
                 TeamWorkspace(extents.cells), RegridKernel<decltype(real)>{regrid});
  });
}

}  // namespace chronoflux
