#include "kernels/characteristic/coarse_step.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

/// A running sum is taken in this many stretches side by side, the same on every back end.
constexpr int stretches = 64;

struct SumKernel {
  Rows sums;
  Rows a;
  Rows b;
  std::int64_t first;
  Line line;
  std::int64_t pitch;

  KOKKOS_FUNCTION void operator()(const Team& team, std::int64_t item, double* totals) const {
    const std::int64_t row = first + item / line.components;
    const std::int64_t c = item % line.components;
    const double* const plus = row_of(a, row) + c * line.cells;
    const double* const minus = row_of(b, row) + c * line.cells;
    double* const out = row_of(sums, row) + c * pitch;
    const auto edge = [cells = std::int64_t{line.cells}](int s) { return cells * s / stretches; };
    team.for_few(stretches, [=](int s) {
      double sum = 0;
      for (std::int64_t i = edge(s); i < edge(s + 1); ++i) {
        sum += plus[i] - minus[i];
        out[i + 1] = sum;
      }
      totals[s] = sum;
    });
    team.once([=] {
      out[0] = 0;
      for (int s = 1; s < stretches; ++s) totals[s] += totals[s - 1];
    });
    team.for_few(stretches - 1, [=](int s) {
      const double before = totals[s];
      for (std::int64_t i = edge(s + 1); i < edge(s + 2); ++i) out[i + 1] += before;
    });
  }
};

template <int Fixed>
struct SweepKernel {
  CoarseStep<Fixed> step;
  Sweep sweep;

  KOKKOS_FUNCTION void operator()(const Team& team, std::int64_t item, double* workspace) const {
    const std::int64_t run = sweep.span.first / sweep.length + item;
    const std::int64_t first = item == 0 ? sweep.span.first : run * sweep.length;
    const std::int64_t end =
        (run + 1) * sweep.length < sweep.span.end ? (run + 1) * sweep.length : sweep.span.end;
    const auto outside = [this](const Rows& rows, std::int64_t row) {
      return FaceRows{row_of(rows, row), step.pitch};
    };
    const FaceRows sum = step.rows_in(workspace);
    const bool from_zero = sweep.entering.data == nullptr;
    step.assign(team, sum, from_zero ? FaceRows{nullptr, 0} : outside(sweep.entering, run));
    for (std::int64_t n = first; n < end; ++n) {
      if (sweep.errors.data != nullptr) step.assign(team, outside(sweep.errors, n), sum);
      if (n + 1 == end && sweep.leaving.data == nullptr) return;
      const double* const source = row_of(sweep.sources, n);
      if (sweep.filters_sources || n > first || !from_zero) {
        step(team, workspace, sweep.maps, n, sweep.filters_sources ? source : nullptr);
      }
      if (!sweep.filters_sources) step.assign(team, sum, sum, source);
    }
    step.assign(team, outside(sweep.leaving, run), sum);
  }
};

template <int Fixed>
struct CarryKernel {
  CoarseStep<Fixed> step;
  Rows changes;
  Maps maps;
  Rows errors;
  std::int64_t first;

  KOKKOS_FUNCTION void operator()(const Team& team, std::int64_t item, double* workspace) const {
    const std::int64_t n = first + item;
    const int cells = step.line.cells;
    const FaceRows rows = step.rows_in(workspace);
    const FaceRows before{row_of(errors, n), step.pitch};
    step.assign(team, rows, before);
    step(team, workspace, maps, n, nullptr);
    for (int c = 0; c < step.components(); ++c) {
      double* const out = row_of(changes, n) + std::int64_t{c} * cells;
      double* const sum = rows[c];
      // Both ends of a period are one face, whose two copies must not differ even by rounding.
      if (step.line.left == Boundary::periodic) {
        team.once([=, old = before[c]] { sum[cells] = sum[0] + (old[cells] - old[0]); });
      }
      team.for_cells(cells, [=](int i) { out[i] = sum[i + 1] - sum[i]; });
    }
  }
};

int margin_for(int reach) { return (reach + 8) / 8 * 8; }

std::int64_t workspace_doubles(const Line& line, int reach) {
  return std::max<std::int64_t>(stretches, std::int64_t{3} * line.components *
                                               (face_pitch(line) + std::int64_t{2} * margin_for(reach)));
}

}  // namespace

struct Transport::Parts {
  Line line;
  int margin;
  DeviceArray<double> wall_signs;
  TeamWorkspace workspace;

  /// Calls `launch` with the step that is compiled for the line's number of variables.
  template <class Launch>
  void with_step(const Launch& launch) const {
    const std::int64_t pitch = face_pitch(line);
    switch (line.components) {
      case 1:
        return launch(CoarseStep<1>{line, wall_signs.data(), pitch, margin});
      case 2:
        return launch(CoarseStep<2>{line, wall_signs.data(), pitch, margin});
      case 3:
        return launch(CoarseStep<3>{line, wall_signs.data(), pitch, margin});
      default:
        return launch(CoarseStep<0>{line, wall_signs.data(), pitch, margin});
    }
  }
};

Transport::Transport(const Line& line, const std::vector<double>& wall_signs, int reach,
                     std::int64_t most_rows)
    : parts_(std::make_unique<Parts>(
          Parts{line, margin_for(reach), DeviceArray<double>("characteristic::wall_signs", wall_signs),
                TeamWorkspace("characteristic::workspace", workspace_doubles(line, reach), most_rows)})) {}

Transport::~Transport() = default;

std::int64_t Transport::bytes(const Line& line, int reach, std::int64_t most_rows) {
  return TeamWorkspace::bytes(workspace_doubles(line, reach), most_rows);
}

void Transport::sum_differences(Rows sums, Rows a, Rows b, Span span) const {
  const Line& line = parts_->line;
  launch_teams("chronoflux::characteristic::sums", (span.end - span.first) * line.components,
               parts_->workspace, SumKernel{sums, a, b, span.first, line, face_pitch(line)});
}

namespace {

template <int Fixed>
void launch_sweep(const CoarseStep<Fixed>& step, const TeamWorkspace& workspace, const Sweep& sweep) {
  const std::int64_t runs = (sweep.span.end - 1) / sweep.length + 1 - sweep.span.first / sweep.length;
  launch_teams("chronoflux::characteristic::sweep", runs, workspace, SweepKernel<Fixed>{step, sweep});
}

template <int Fixed>
void launch_carry(const CoarseStep<Fixed>& step, const TeamWorkspace& workspace, Rows changes,
                  const Maps& maps, Rows errors, Span span) {
  launch_teams("chronoflux::characteristic::carry", span.end - span.first, workspace,
               CarryKernel<Fixed>{step, changes, maps, errors, span.first});
}

}  // namespace

void Transport::sweep(const Sweep& sweep) const {
  if (sweep.span.first >= sweep.span.end) return;
  parts_->with_step([&](const auto& step) { launch_sweep(step, parts_->workspace, sweep); });
}

void Transport::carry(Rows changes, const Maps& maps, Rows errors, Span span) const {
  parts_->with_step(
      [&](const auto& step) { launch_carry(step, parts_->workspace, changes, maps, errors, span); });
}

}  // namespace chronoflux
