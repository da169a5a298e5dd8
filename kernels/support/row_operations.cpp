#include "kernels/interface/row_operations.hpp"

#include <KokkosBlas1_team_axpby.hpp>
#include <KokkosBlas1_team_dot.hpp>

#include "kernels/interface/overlap.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

/// The piece of one variable of one row that an item of a launch stands for.
struct RowPieces {
  Extents extents;

  constexpr Pieces pieces() const { return {extents.cells}; }
  constexpr std::int64_t count() const { return extents.items * extents.variables * pieces().count(); }

  template <class Real>
  KOKKOS_INLINE_FUNCTION Row<Real> of(const Rows& rows, std::int64_t item) const {
    const std::int64_t line = item / pieces().count();
    return item_as<Real>(rows, line / extents.variables)[static_cast<int>(line % extents.variables)].shifted(
        pieces().start(item));
  }
};

template <class To, class From>
struct CopyRows {
  using Real = To;
  // Units can lie outside a float's range.
  using Wider = std::common_type_t<To, From>;

  Rows to;
  Rows from;
  Wider factor;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t item,
                                  Table<Real> /*workspace*/) const {
    const RowPieces all{to.extents};
    team.for_cells(all.pieces().length(item), [out = all.of<To>(to, item), in = all.of<From>(from, item),
                                               a = factor](int i) { out[i] = static_cast<To>(a * in[i]); });
  }
};

template <class Number>
struct CombineRows {
  using Real = Number;

  Rows y;
  Rows x;
  Real a;
  Real b;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t item,
                                  Table<Real> /*workspace*/) const {
    const RowPieces all{y.extents};
    const int count = all.pieces().length(item);
    KokkosBlas::Experimental::axpby(team.member(), a, all.of<Real>(x, item).view(count), b,
                                    all.of<Real>(y, item).view(count));
  }
};

struct ZeroValues {
  using Real = double;

  Row<double> values;

  KOKKOS_FUNCTION void operator()(const Team<double>& team, std::int64_t /*item*/,
                                  Table<double> /*workspace*/) const {
    team.for_cells(values.extent, [all = values](int i) { all[i] = 0; });
  }
};

/// The difference of two rows, which Kokkos Kernels reads as a vector, so that it needs no memory.
template <class Real>
struct RowDifference {
  using non_const_value_type = Real;

  Row<Real> a;
  Row<Real> b;
  Real share_of_b;

  KOKKOS_FORCEINLINE_FUNCTION int extent(int /*rank*/) const { return a.extent; }
  KOKKOS_FORCEINLINE_FUNCTION Real operator()(int i) const { return a[i] - share_of_b * b[i]; }
};

/// The means are weighted by overlapping triangles, whose weights add up to 1 in every cell.
template <class Real>
KOKKOS_INLINE_FUNCTION Real local_mean_magnitudes(const Team<Real>& team,
                                                  const RowDifference<Real>& difference) {
  // Twice as wide as a captured shock, on each side.
  constexpr int reach = 16;
  const int count = difference.a.extent;
  return team.sum_over_cells(count / reach + 2, [=](int node) {
    Real mean = 0;
    for (int i = larger(0, (node - 1) * reach); i < smaller(count, (node + 1) * reach); ++i)
      mean += (reach - math::fabs(static_cast<Real>(i - node * reach))) * difference(i);
    return math::fabs(mean) * Real(1.0 / reach);
  });
}

template <class Number>
struct CompareRows {
  using Real = Number;

  Block<Difference> differences;
  Rows a;
  Rows b;
  bool with_local_means;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t item,
                                  Table<Real> /*workspace*/) const {
    const std::int64_t row = item / a.extents.variables;
    const auto k = static_cast<int>(item % a.extents.variables);
    const Row<Real> values = item_as<Real>(a, row)[k];
    const RowDifference<Real> difference{values, item_as<Real>(b.exists() ? b : a, row)[k],
                                         b.exists() ? Real(1) : Real(0)};
    const Real squares = KokkosBlas::Experimental::dot(team.member(), difference, difference);
    team.barrier();
    const Real sum = team.sum_over_cells(values.extent, difference);
    const Real magnitudes =
        team.sum_over_cells(values.extent, [=](int i) { return math::fabs(difference(i)); });
    const Real mean_magnitudes = with_local_means ? local_mean_magnitudes(team, difference) : magnitudes;
    const Real lowest = -team.max_over_cells(
        values.extent, [=](int i) { return -values[i]; }, Real(-infinity));
    const Real highest = team.max_over_cells(
        values.extent, [=](int i) { return values[i]; }, Real(-infinity));
    team.once([&] {
      item_of(differences, row)[k][0] = {squares, sum, magnitudes, mean_magnitudes, lowest, highest};
    });
  }
};

template <class Number>
struct RemapRows {
  using Real = Number;

  Rows to;
  Rows from;
  Rows subtracted;  ///< If it exists, the squares of the differences are remapped.
  CellShape shape;

  /// The mean, over a cell of the new grid, of the old cells with central slopes or none.
  KOKKOS_INLINE_FUNCTION Real mean(const Row<Real>& old, const Row<Real>& other, int cell) const {
    const bool periodic = shape == CellShape::linear_periodic;
    const int last = old.extent - 1;
    Real sum = 0;
    for (Overlap part(old.extent, to.extents.cells, cell); part.remains(); part.next()) {
      const int j = part.cell();
      Real value = other.exists() ? square(old[j] - other[j]) : old[j];
      if (shape != CellShape::constant) {
        const Real before = old[j > 0 ? j - 1 : (periodic ? last : 0)];
        const Real after = old[j < last ? j + 1 : (periodic ? 0 : last)];
        const Real offset =
            half_of(Real(part.low()) + Real(part.high())) / Real(to.extents.cells) - Real(0.5);
        value += half_of(after - before) * offset;
      }
      sum += Real(part.length()) * value;
    }
    return sum / Real(old.extent);
  }

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t item,
                                  Table<Real> /*workspace*/) const {
    const std::int64_t row = item / to.extents.variables;
    const auto k = static_cast<int>(item % to.extents.variables);
    const Row<Real> out = item_as<Real>(to, row)[k];
    const Row<Real> in = item_as<Real>(from, row)[k];
    const Row<Real> other = subtracted.exists() ? item_as<Real>(subtracted, row)[k] : Row<Real>{};
    team.for_few(out.extent, [&](int i) { out[i] = mean(in, other, i); });
  }
};

template <class To, class From>
void launch_copy(const Space& space, const Rows& to, const Rows& from, double factor) {
  using Kernel = CopyRows<To, From>;
  launch_teams(space, "chronoflux::rows::copy", RowPieces{to.extents}.count(),
               TeamWorkspace(to.extents.cells),
               Kernel{to, from, static_cast<typename Kernel::Wider>(factor)});
}

void launch_remap(const Space& space, const Rows& to, const Rows& from, const Rows& subtracted,
                  CellShape shape) {
  with_real(to, [&](auto real) {
    launch_teams(space, "chronoflux::rows::remap", to.items() * to.extents.variables,
                 TeamWorkspace(to.extents.cells), RemapRows<decltype(real)>{to, from, subtracted, shape});
  });
}

}  // namespace

void copy_rows(const Space& space, Rows to, Rows from, double factor) {
  with_real(to, [&](auto real) {
    using To = decltype(real);
    (from.value_bytes == sizeof(float) ? launch_copy<To, float> : launch_copy<To, double>)(space, to, from,
                                                                                           factor);
  });
}

void combine_rows(const Space& space, Rows y, double a, Rows x, double b) {
  with_real(y, [&](auto real) {
    using Real = decltype(real);
    launch_teams(space, "chronoflux::rows::combine", RowPieces{y.extents}.count(),
                 TeamWorkspace(y.extents.cells),
                 CombineRows<Real>{y, x, static_cast<Real>(a), static_cast<Real>(b)});
  });
}

void set_to_zero(const Space& space, Block<double> values) {
  const auto count = static_cast<int>(values.items() * values.extents.width());
  launch_teams(space, "chronoflux::rows::zero", count > 0 ? 1 : 0, TeamWorkspace(count),
               ZeroValues{{reinterpret_cast<double*>(values.address), count, 0}});
}

void compare_rows(const Space& space, Block<Difference> differences, Rows a, Rows b, bool with_local_means) {
  with_real(a, [&](auto real) {
    launch_teams(space, "chronoflux::rows::compare", differences.items() * a.extents.variables,
                 TeamWorkspace(a.extents.cells),
                 CompareRows<decltype(real)>{differences, a, b, with_local_means});
  });
}

std::vector<Difference> compare_row(const Space& space, Rows a, Rows b) {
  const DeviceArray<Difference> differences(space, "rows::differences", {1, a.extents.variables});
  compare_rows(space, differences, a, b);
  return download(space, differences);
}

void join_bands(const Peers& peers, Difference* differences, std::int64_t count) {
  if (peers.size() == 1) return;
  std::vector<double> sums;
  std::vector<double> extremes;
  std::for_each_n(differences, count, [&](const Difference& own) {
    sums.insert(sums.end(), {own.squares, own.sum, own.magnitudes, own.mean_magnitudes});
    extremes.insert(extremes.end(), {-own.lowest, own.highest});
  });
  peers.sum(sums.data(), 4 * count);
  peers.max(extremes.data(), static_cast<int>(2 * count));
  for (std::int64_t n = 0; n < count; ++n)
    differences[n] = {sums[4 * n],     sums[4 * n + 1],  sums[4 * n + 2],
                      sums[4 * n + 3], -extremes[2 * n], extremes[2 * n + 1]};
}

void remap_rows(const Space& space, Rows to, Rows from, CellShape shape) {
  if (to.extents.cells == from.extents.cells) return copy_rows(space, to, from);
  launch_remap(space, to, from, {}, shape);
}

void average_squared_differences(const Space& space, Rows to, Rows a, Rows b) {
  launch_remap(space, to, a, b, CellShape::constant);
}

}  // namespace chronoflux
