#include "kernels/interface/rows.hpp"

#include <KokkosBlas1_axpby.hpp>
#include <KokkosBlas1_dot.hpp>
#include <KokkosBlas1_nrm1.hpp>
#include <KokkosBlas1_nrminf.hpp>

#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

template <class T>
using Flat = Kokkos::View<T*, Kokkos::LayoutLeft, Kokkos::Device<Execution, Memory>,
                          Kokkos::MemoryTraits<Kokkos::Unmanaged>>;

/// Rows are cut into pieces, so that a few long ones still occupy every team and cell indices fit an int.
constexpr std::int64_t piece_width = 16384;

KOKKOS_INLINE_FUNCTION std::int64_t pieces_of(std::int64_t width) {
  return (width + piece_width - 1) / piece_width;
}

KOKKOS_INLINE_FUNCTION int piece_length(std::int64_t width, std::int64_t start) {
  return static_cast<int>(width - start < piece_width ? width - start : piece_width);
}

/// y = a x + b y on rows that are not contiguous. With b = 0 it does not read y, which may hold NaN.
struct CombineRows {
  Rows y;
  Rows x;
  double a;
  double b;
  std::int64_t width;

  KOKKOS_FUNCTION void operator()(const Team& team, std::int64_t item, double* /*workspace*/) const {
    const std::int64_t start = item % pieces_of(width) * piece_width;
    double* const out = row_of(y, item / pieces_of(width)) + start;
    const double* const in = row_of(x, item / pieces_of(width)) + start;
    const int count = piece_length(width, start);
    if (b == 0) {
      team.for_cells(count, [out, in, p = a](int i) { out[i] = p * in[i]; });
    } else {
      team.for_cells(count, [out, in, p = a, q = b](int i) { out[i] = p * in[i] + q * out[i]; });
    }
  }
};

struct CompareRows {
  Difference* differences;
  Rows a;
  Rows b;
  int components;
  int cells;

  KOKKOS_FUNCTION void operator()(const Team& team, std::int64_t item, double* /*workspace*/) const {
    const std::int64_t offset = item % components * cells;
    const double* const first = row_of(a, item / components) + offset;
    const double* const second = b.data != nullptr ? row_of(b, item / components) + offset : first;
    const double share = b.data != nullptr ? 1 : 0;
    const double start = first[0];
    const Difference found{
        team.sum_over_cells(cells, [=](int i) { return square(first[i] - share * second[i]); }),
        start - team.max_over_cells(cells, [=](int i) { return start - first[i]; }),
        start + team.max_over_cells(cells, [=](int i) { return first[i] - start; })};
    team.once([out = differences + item, found] { *out = found; });
  }
};

/// The average over cell `cell` of the target grid of the source's piecewise linear interpolant.
KOKKOS_INLINE_FUNCTION double remapped(const double* source, int cell, const Remap& remap) {
  // In units of 1 / (from_cells * to_cells), all cell edges are integers.
  const std::int64_t begin = std::int64_t{cell} * remap.from_cells;
  const std::int64_t end = begin + remap.from_cells;
  const std::int64_t last = remap.from_cells - 1;
  double sum = 0;
  for (std::int64_t j = begin / remap.to_cells; j * remap.to_cells < end; ++j) {
    const std::int64_t edge = j * remap.to_cells;
    const auto low = static_cast<double>(begin > edge ? begin - edge : 0);
    const auto high = static_cast<double>(end - edge < remap.to_cells ? end - edge : remap.to_cells);
    const double before = source[j > 0 ? j - 1 : (remap.periodic ? last : 0)];
    const double after = source[j < last ? j + 1 : (remap.periodic ? 0 : last)];
    const double offset = 0.5 * (low + high) / remap.to_cells - 0.5;
    sum += (high - low) * (source[j] + 0.5 * (after - before) * offset);
  }
  return sum / remap.from_cells;
}

struct RemapRows {
  Rows to;
  Rows from;
  Remap remap;

  KOKKOS_FUNCTION void operator()(const Team& team, std::int64_t item, double* /*workspace*/) const {
    const std::int64_t component = item % remap.components;
    double* const out = row_of(to, item / remap.components) + component * remap.to_cells;
    const double* const in = row_of(from, item / remap.components) + component * remap.from_cells;
    team.for_few(remap.to_cells, [out, in, grids = remap](int i) { out[i] = remapped(in, i, grids); });
  }
};

void launch_combination(const std::string& label, const CombineRows& kernel, std::int64_t rows) {
  launch_teams(label, rows * pieces_of(kernel.width), TeamWorkspace(), kernel);
}

}  // namespace

void copy_rows(Rows to, Rows from, Extent extent) {
  launch_combination("chronoflux::rows::copy", {to, from, 1, 0, extent.width}, extent.rows);
}

void combine_rows(Rows y, double a, Rows x, double b, Extent extent) {
  if (extent.rows == 1 || (y.stride == extent.width && x.stride == extent.width)) {
    const std::int64_t count = extent.rows * extent.width;
    KokkosBlas::axpby(a, Flat<const double>(x.data, count), b, Flat<double>(y.data, count));
  } else {
    launch_combination("chronoflux::rows::combine", {y, x, a, b, extent.width}, extent.rows);
  }
}

void compare_rows(Difference* differences, Rows a, Rows b, Extent extent, int components) {
  launch_teams("chronoflux::rows::compare", extent.rows * components, TeamWorkspace(),
               CompareRows{differences, a, b, components, static_cast<int>(extent.width / components)});
}

double sum_of_magnitudes(const double* values, std::int64_t count) {
  return count > 0 ? KokkosBlas::nrm1(Flat<const double>(values, count)) : 0;
}

double sum_of_squares(const double* values, std::int64_t count) {
  const Flat<const double> flat(values, count);
  return count > 0 ? KokkosBlas::dot(flat, flat) : 0;
}

double largest_magnitude(const double* values, std::int64_t count) {
  return count > 0 ? KokkosBlas::nrminf(Flat<const double>(values, count)) : 0;
}

void remap_rows(Rows to, Rows from, std::int64_t rows, const Remap& remap) {
  launch_teams("chronoflux::rows::remap", rows * remap.components, TeamWorkspace(),
               RemapRows{to, from, remap});
}

}  // namespace chronoflux
