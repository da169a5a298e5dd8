#include "kernels/characteristic/fit_weights.hpp"

#include "kernels/interface/runge_kutta.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

using Pair = State<2>;

KOKKOS_FORCEINLINE_FUNCTION Pair complex_product(const Pair& a, const Pair& b) {
  return {{a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]}};
}

/// An item is one row of the table. The fit is in doubles, whatever the table holds.
template <class Weight>
struct FitKernel {
  using Real = double;

  WeightFit fit;

  KOKKOS_FUNCTION void operator()(const Team<double>& team, std::int64_t item,
                                  Table<double> workspace) const {
    const TableShape& shape = fit.shape;
    const int row = static_cast<int>(item);
    const int block = row / (table_fractions + 1);
    const int bin = block % shape.bins - shape.bins / 2;
    const int near = smaller(exact_shifts, larger(-exact_shifts, bin));
    const int whole = near + (bin - near) * shape.bin_width;
    const double fraction = static_cast<double>(row % (table_fractions + 1)) / table_fractions;
    const double cfl = -(whole + fraction) / larger(1, static_cast<double>(shape.steps));
    const int damping = block / shape.bins;
    const double least =
        shape.dissipation == Dissipation::one_cell_per_step ? 1 : damping * shape.damping_step;

    const Table<double> inputs = item_of(fit.inputs, 0);
    const Field<2, double> factors = workspace.rows(0, 2);
    const Field<2, double> targets = workspace.rows(2, 2);
    find_step_factors(team, factors, inputs.rows(WeightFit::symbol_real, 3), cfl,
                      larger(least, math::fabs(cfl)));
    // A mode is seen from `whole` cells away: exp(-i whole θ).
    const int circle = 4 * fit.modes;
    team.for_cells(fit.modes, [=, turn = circle - (whole % circle + circle) % circle,
                               unit = Field<2, double>(inputs.rows(WeightFit::cosines, 2))](int p) {
      targets.store(p, unit(turn * (2 * p + 1) % circle));
    });
    multiply_by_power(team, targets, factors);

    const Row<Weight> weights = item_as<Weight>(fit.table, 0)[0].shifted(row * shape.taps);
    const int modes = fit.modes;
    for (int tap = 0; tap < shape.taps; ++tap) {
      const Row<double> shares = inputs[WeightFit::first_tap + tap];
      const double sum = team.sum_over_cells(
          modes, [=](int p) { return shares[p] * targets[0][p] + shares[modes + p] * targets[1][p]; });
      team.once([&] {
        weights[tap] = static_cast<Weight>(sum + shares[2 * modes] + fraction * shares[2 * modes + 1]);
      });
    }
  }

  /// What one step does to each mode. One that the linear scheme would amplify is held in check by WENO.
  KOKKOS_INLINE_FUNCTION void find_step_factors(const Team<double>& team, const Field<2, double>& factors,
                                                const Field<3, double>& symbols, double cfl,
                                                double dissipating_cfl) const {
    team.for_cells(fit.modes, [=](int p) { factors.store(p, {{1, 0}}); });
    for (int stage = 0; stage < stages_of(fit.integrator); ++stage) {
      team.for_cells(fit.modes, [=, weight = start_weight(fit.integrator, stage)](int p) {
        const Pair euler_step{{1 - dissipating_cfl * symbols[0][p] - symbols[2][p], -cfl * symbols[1][p]}};
        factors.store(p, Pair{{weight, 0}} + (1 - weight) * complex_product(euler_step, factors(p)));
      });
    }
    team.for_cells(fit.modes, [=](int p) {
      factors.store(p, (1 / math::sqrt(larger(1, dot(factors(p), factors(p))))) * factors(p));
    });
  }

  /// By repeated squaring, which uses up the factors.
  KOKKOS_INLINE_FUNCTION void multiply_by_power(const Team<double>& team, const Field<2, double>& values,
                                                const Field<2, double>& factors) const {
    for (std::int64_t steps = fit.shape.steps; steps > 0; steps /= 2) {
      if (steps % 2 == 1)
        team.for_cells(fit.modes, [=](int p) { values.store(p, complex_product(values(p), factors(p))); });
      team.for_cells(fit.modes, [=](int p) {
        // Subnormal numbers are slow.
        const Pair factor = factors(p);
        factors.store(p, (dot(factor, factor) < 1e-60 ? 0.0 : 1.0) * complex_product(factor, factor));
      });
    }
  }
};

}  // namespace

void fit_weights(const Space& space, const WeightFit& fit) {
  const std::int64_t rows = fit.shape.size() / fit.shape.taps;
  const TeamWorkspace workspace(space.in(Precision::fp64), "characteristic::modes", {rows, 4, fit.modes},
                                fit.modes);
  with_real(fit.table, [&](auto weight) {
    launch_teams(space, "chronoflux::characteristic::fit", rows, workspace, FitKernel<decltype(weight)>{fit});
  });
}

}  // namespace chronoflux
