#include "kernels/characteristic/short_waves.hpp"

#include <cmath>

#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

constexpr int blur_reach = 12;
constexpr int blur_margin = 16;

/// A Gaussian's weights from its middle outward. Those of both sides add up to 1.
template <class Real>
State<blur_reach + 1, Real> gaussian_of(double cells) {
  const auto height = [&](int m) { return std::exp(-0.5 * square(m / cells)); };
  double sum = 0;
  for (int m = -blur_reach; m <= blur_reach; ++m) sum += height(m);
  State<blur_reach + 1, Real> weights{};
  for (int m = 0; m <= blur_reach; ++m) weights[m] = static_cast<Real>(height(m) / sum);
  return weights;
}

/// With h(v) = v less its Gaussian mean over 3 cells, a family's strength in v is the root of the mean of
/// (l · h(v))² over 4.5 cells. The excess of the change's leaves it as a flux, made of h(its running sum).
template <class Number>
struct ShortWaveKernel {
  using Real = Number;
  using Gaussian = State<blur_reach + 1, Real>;

  Rows changes;
  Rows states;
  Block<float> bases;
  bool periodic;
  Gaussian narrow;
  Gaussian wide;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t item, Table<Real> workspace) const {
    const Table<Real> change = item_as<Real>(changes, item);
    const Table<Real> state = item_as<Real>(states, item);
    const Table<float> basis = item_of(bases, item);
    const int d = change.variables;
    const int cells = change.extent;
    const Table<Real> rows = workspace.shifted(blur_margin);
    const Table<Real> spare = rows.rows(3 * d, 3);
    // The short waves of the state, of the change and of its running sum, for each variable.
    for (int row = 0; row < 3 * d; ++row) {
      const Row<Real> from = row < d ? state[row] : change[row % d];
      const Row<Real> values = spare[0];
      if (row < 2 * d) {
        team.for_cells(cells, [=](int i) { values[i] = from[i]; });
        team.once([&] { values[cells] = from[periodic ? 0 : cells - 1]; });
      } else {
        team.running_sum(cells + 1, values, [=](int j) { return j > 0 ? from[j - 1] : 0; });
      }
      extend(team, values, cells);
      team.for_cells(cells + 1, [=, out = rows[row], weights = narrow](int j) {
        out[j] = values[j] - blurred(values, j, weights);
      });
    }
    for (int k = 0; k < d; ++k) {
      for (int kind = 0; kind < 3; ++kind) {
        const Row<Real> amplitude = spare[kind];
        for (int c = 0; c < d; ++c) {
          team.for_cells(cells + 1, [=, left = basis[k * d + c], in = rows[kind * d + c]](int j) {
            const Real sum = (c > 0 ? amplitude[j] : 0) + Real{left[j]} * in[j];
            amplitude[j] = kind < 2 && c + 1 == d ? sum * sum : sum;
          });
        }
        extend(team, amplitude, cells);
      }
      team.for_cells(cells + 1, [=, of_state = spare[0], of_change = spare[1], flux = spare[2],
                                 weights = wide](int j) {
        flux[j] *=
            1 -
            smaller(1, half_of(math::sqrt(blurred(of_state, j, weights) / blurred(of_change, j, weights))));
      });
      for (int c = 0; c < d; ++c) {
        team.for_cells(cells + 1, [out = spare[0], flux = spare[2], right = basis[(d + k) * d + c]](int j) {
          out[j] = Real{right[j]} * flux[j];
        });
        team.once([&] { spare[0][cells] = spare[0][0] = periodic ? spare[0][0] : 0; });
        team.for_cells(cells, [flux = spare[0], out = change[c]](int i) { out[i] -= flux[i + 1] - flux[i]; });
      }
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION static Real blurred(const Row<Real>& values, int j, const Gaussian& weights) {
    Real sum = weights[0] * values[j];
    CHRONOFLUX_UNROLL
    for (int m = 1; m <= blur_reach; ++m) sum += weights[m] * (values[j - m] + values[j + m]);
    return sum;
  }

  /// A running sum gains its total with each period. Any other row's is 0.
  KOKKOS_INLINE_FUNCTION void extend(const Team<Real>& team, const Row<Real>& values, int cells) const {
    team.for_few(blur_reach, [&](int i) {
      const Real total = values[cells] - values[0];
      values[-1 - i] = periodic ? values[cells - 1 - i] - total : values[0];
      values[cells + 1 + i] = periodic ? values[1 + i] + total : values[cells];
    });
  }
};

Extents short_wave_table(const Line& line, std::int64_t most_rows) {
  return {most_rows, 3 * line.components + 3, face_pitch(line) + 2 * blur_margin};
}

}  // namespace

ShortWaveLimit::ShortWaveLimit(const Space& space, const Line& line, std::int64_t most_rows)
    : space_(space),
      line_(line),
      workspace_(std::make_unique<TeamWorkspace>(space, "characteristic::short_waves",
                                                 short_wave_table(line, most_rows), line.cells)) {}

ShortWaveLimit::~ShortWaveLimit() = default;

std::int64_t ShortWaveLimit::bytes(const Space& space, const Line& line, std::int64_t most_rows) {
  return TeamWorkspace::bytes(space, short_wave_table(line, most_rows));
}

void ShortWaveLimit::apply(Rows changes, Rows states, Block<float> bases) const {
  if (line_.cells <= blur_reach) return;
  with_real(changes, [&](auto real) {
    using Real = decltype(real);
    launch_teams(space_, "chronoflux::characteristic::short_waves", changes.items(), *workspace_,
                 ShortWaveKernel<Real>{changes, states, bases, line_.left == Boundary::periodic,
                                       gaussian_of<Real>(3), gaussian_of<Real>(4.5)});
  });
}

}  // namespace chronoflux
