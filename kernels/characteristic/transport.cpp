#include "kernels/characteristic/coarse_step.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

template <class Number>
struct SumKernel {
  using Real = Number;

  Rows sums;
  Rows a;
  Rows b;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t item,
                                  Table<Real> /*workspace*/) const {
    const std::int64_t row = item / a.extents.variables;
    const auto c = static_cast<int>(item % a.extents.variables);
    const Row<Real> out = item_as<Real>(sums, row)[c];
    team.once([=] { out[0] = 0; });
    team.running_sum(a.extents.cells, out.shifted(1),
                     [plus = item_as<Real>(a, row)[c], minus = item_as<Real>(b, row)[c]](int i) {
                       return plus[i] - minus[i];
                     });
  }
};

template <int Fixed, class Number>
struct SweepKernel {
  using Real = Number;

  CoarseStep<Fixed, Real> step;
  Sweep sweep;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t item, Table<Real> workspace) const {
    const std::int64_t run = sweep.range.first / sweep.length + item;
    const std::int64_t first = item == 0 ? sweep.range.first : run * sweep.length;
    const std::int64_t end = smaller((run + 1) * sweep.length, sweep.range.end);
    const Table<Real> sum = step.rows_in(workspace);
    step.assign(team, sum, item_as<Real>(sweep.entering, run));
    for (std::int64_t n = first; n < end; ++n) {
      if (sweep.errors.exists()) step.assign(team, item_as<Real>(sweep.errors, n), sum);
      if (n + 1 == end && !sweep.leaving.exists()) return;
      const Table<Real> source = item_as<Real>(sweep.sources, n);
      if (sweep.filters_sources || n > first || sweep.entering.exists())
        step(team, workspace, sweep.maps, n, sweep.filters_sources ? source : Table<Real>{});
      if (!sweep.filters_sources) step.assign(team, sum, sum, source);
    }
    step.assign(team, item_as<Real>(sweep.leaving, run), sum);
  }
};

template <int Fixed, class Number>
struct CarryKernel {
  using Real = Number;

  CoarseStep<Fixed, Real> step;
  Rows changes;
  Maps maps;
  Rows errors;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t n, Table<Real> workspace) const {
    const int cells = step.line.cells;
    const Table<Real> rows = step.rows_in(workspace);
    const Table<Real> before = item_as<Real>(errors, n);
    step.assign(team, rows, before);
    step(team, workspace, maps, n, {});
    for (int c = 0; c < step.components(); ++c) {
      const Row<Real> sum = rows[c];
      // Both ends of a period are one face, whose two copies must not differ even by rounding. Friction does
      // change the total of the momentum.
      if (step.line.left == Boundary::periodic && !(maps.drags.exists() && c == 1)) {
        team.once([=, old = before[c]] { sum[cells] = sum[0] + (old[cells] - old[0]); });
      }
      team.for_cells(cells, [=, out = item_as<Real>(changes, n)[c]](int i) { out[i] = sum[i + 1] - sum[i]; });
    }
  }
};

/// Keeps rows on cache lines.
int margin_for(int reach) { return (reach + 16) / 16 * 16; }

Extents workspace_table(const Line& line, int reach, std::int64_t most_rows) {
  return {most_rows, 3 * line.components, face_pitch(line) + 2 * margin_for(reach)};
}

}  // namespace

void sum_differences(const Space& space, Rows sums, Rows a, Rows b) {
  with_real(sums, [&](auto real) {
    launch_teams(space, "chronoflux::characteristic::sums", sums.items() * a.extents.variables,
                 TeamWorkspace(a.extents.cells), SumKernel<decltype(real)>{sums, a, b});
  });
}

struct Transport::Parts {
  Space space;
  Line line;
  int margin;
  RowArray wall_signs;
  TeamWorkspace workspace;

  /// Launches the kernel that is compiled for the line's number of variables, and the rows' number type.
  template <template <int, class> class Kernel, class... Members>
  void launch(const std::string& label, std::int64_t items, const Members&... members) const {
    with_real(wall_signs, [&](auto real) {
      const auto with_count = [&](auto fixed) {
        launch_teams(space, label, items, workspace,
                     Kernel<decltype(fixed)::value, decltype(real)>{{line, wall_signs, margin}, members...});
      };
      if (line.components == 1) return with_count(std::integral_constant<int, 1>{});
      if (line.components == 2) return with_count(std::integral_constant<int, 2>{});
      if (line.components == 3) return with_count(std::integral_constant<int, 3>{});
      // Only a user's law has more, and that is in doubles.
      if constexpr (!is_single<decltype(real)>) return with_count(std::integral_constant<int, 0>{});
      throw std::logic_error("no law in single precision has so many variables");
    });
  }
};

Transport::Transport(const Space& space, const Line& line, const std::vector<double>& wall_signs, int reach,
                     std::int64_t most_rows)
    : parts_(std::make_unique<Parts>(
          Parts{space, line, margin_for(reach),
                upload_row(space, "characteristic::wall_signs", wall_signs, line.components),
                TeamWorkspace(space, "characteristic::workspace", workspace_table(line, reach, most_rows),
                              line.cells)})) {}

Transport::~Transport() = default;

std::int64_t Transport::bytes(const Space& space, const Line& line, int reach, std::int64_t most_rows) {
  return TeamWorkspace::bytes(space, workspace_table(line, reach, most_rows));
}

void Transport::sweep(const Sweep& sweep) const {
  if (sweep.range.size() == 0) return;
  const std::int64_t runs = (sweep.range.end - 1) / sweep.length + 1 - sweep.range.first / sweep.length;
  parts_->launch<SweepKernel>("chronoflux::characteristic::sweep", runs, sweep);
}

void Transport::carry(Rows changes, const Maps& maps, Rows errors) const {
  parts_->launch<CarryKernel>("chronoflux::characteristic::carry", changes.items(), changes, maps, errors);
}

}  // namespace chronoflux
