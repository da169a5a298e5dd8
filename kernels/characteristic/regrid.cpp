#include "kernels/characteristic/regrid.hpp"

#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

/// Adds slope x + bend (x² - 1/12) / 2 to the average of the cell -1/2 < x < 1/2.
struct Parabola {
  double slope;
  double bend;

  KOKKOS_FORCEINLINE_FUNCTION double mean(double low, double high) const {
    return 0.5 * slope * (low + high) + bend * (low * low + low * high + high * high - 0.25) / 6;
  }
};

/// Blends the three parabolas that five cells hold. Smooth data get halves of fifth order.
KOKKOS_FORCEINLINE_FUNCTION Parabola blend(double a, double b, double c, double d, double e,
                                           const Smoothness& smoothness) {
  const State<3> slopes{{a - 4 * b + 3 * c, d - b, -3 * c + 4 * d - e}};
  const State<3> bends{{a - 2 * b + c, b - 2 * c + d, c - 2 * d + e}};
  const double per_gauge = 1 / square(smoothness.gauge);
  State<3> roughness;
  CHRONOFLUX_UNROLL
  for (int q = 0; q < 3; ++q) {
    roughness[q] =
        square((smoothness.epsilon + 13.0 / 12 * square(bends[q]) + 0.25 * square(slopes[q])) * per_gauge);
  }
  const State<3> weights{
      {3 * roughness[1] * roughness[2], 10 * roughness[0] * roughness[2], 3 * roughness[0] * roughness[1]}};
  const double scale = 1 / (weights[0] + weights[1] + weights[2]);
  return {0.5 * scale * dot(weights, slopes), scale * dot(weights, bends)};
}

struct RegridKernel {
  Regrid job;

  KOKKOS_FUNCTION void operator()(const Team& team, std::int64_t item, double* /*workspace*/) const {
    const std::int64_t row = item / job.from_line.components;
    const std::int64_t c = item % job.from_line.components;
    const std::int64_t source = job.sources != nullptr ? job.sources[row] : row;
    const int from_cells = job.from_line.cells;
    const int to_cells = job.to_cells;
    double* const flat = row_of(job.flat, row) + c * to_cells;
    double* const detail = job.detail.data != nullptr ? row_of(job.detail, row) + c * to_cells : nullptr;
    if (source < 0) {
      team.for_cells(to_cells, [=, given = job.given + c * to_cells](int i) { flat[i] = given[i]; });
      if (detail != nullptr) team.for_cells(to_cells, [=](int i) { detail[i] = 0; });
      return;
    }
    const double* const in = row_of(job.from, source) + c * from_cells;
    const double* const bed = c == 0 ? job.from_bed : nullptr;
    const auto level = [=, periodic = job.from_line.left == Boundary::periodic](std::int64_t j) {
      if (j < 0) j = periodic ? j + from_cells : 0;
      if (j >= from_cells) j = periodic ? j - from_cells : from_cells - 1;
      return bed != nullptr ? in[j] + bed[j] : in[j];
    };
    const double per_to = 1.0 / to_cells;
    team.for_few(to_cells, [=, to_bed = job.to_bed, smoothness = job.smoothness](int i) {
      // In units of 1 / (from_cells * to_cells), all cell edges are integers.
      const std::int64_t begin = std::int64_t{i} * from_cells;
      const std::int64_t end = begin + from_cells;
      double plain = 0;
      double added = 0;
      for (auto j = static_cast<std::int64_t>((static_cast<double>(begin) + 0.5) * per_to);
           j * to_cells < end; ++j) {
        const std::int64_t edge = j * to_cells;
        const auto low = static_cast<double>(begin > edge ? begin - edge : 0);
        const auto high = static_cast<double>(end - edge < to_cells ? end - edge : to_cells);
        const double share = (high - low) / from_cells;
        plain += share * in[j];
        if (detail == nullptr) continue;
        const Parabola shape =
            blend(level(j - 2), level(j - 1), level(j), level(j + 1), level(j + 2), smoothness[c]);
        added +=
            share * (shape.mean(low * per_to - 0.5, high * per_to - 0.5) + (bed != nullptr ? bed[j] : 0));
      }
      flat[i] = plain;
      if (detail != nullptr) detail[i] = bed != nullptr ? added - to_bed[i] : added;
    });
  }
};

}  // namespace

void regrid_rows(const Regrid& regrid) {
  launch_teams("chronoflux::characteristic::regrid", regrid.count * regrid.from_line.components,
               TeamWorkspace(), RegridKernel{regrid});
}

}  // namespace chronoflux
