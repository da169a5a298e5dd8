#include "kernels/interface/peak_rates.hpp"

#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

/// Enough chains to hide an operation's latency, and enough links in each to hide its load and store.
constexpr int chains = 12;
constexpr int links = 16;
constexpr int cells = 128;

template <Operation Kind>
struct PeakKernel {
  using Real = double;

  int repeats;
  double seed;

  KOKKOS_FUNCTION void operator()(const Team<double>& team, std::int64_t /*item*/,
                                  Table<double> workspace) const {
    const Field<chains, double> values(workspace);
    const double constant = seed;
    for (int k = 0; k < chains; ++k)
      team.for_cells(cells, [=](int i) { values[k][i] = constant + k * cells + i; });
    for (int repeat = 0; repeat < repeats; ++repeat) {
      team.for_padded_cells(cells, [=](int i) {
        State<chains> x = values(i);
        CHRONOFLUX_UNROLL
        for (int link = 0; link < links; ++link) {
          CHRONOFLUX_UNROLL
          for (int k = 0; k < chains; ++k) {
            if (Kind == Operation::multiply_add) x[k] = x[k] * constant + constant;
            if (Kind == Operation::division) x[k] = constant / x[k];
            // A root of 1 takes a short cut, so the chain is kept away from it.
            if (Kind == Operation::square_root) x[k] = math::sqrt(x[k] + constant);
          }
        }
        values.store(i, x);
      });
    }
  }
};

template <Operation Kind>
void launch_peak(const Space& space, int repeats) {
  const TeamWorkspace workspace(space, "peak::values", {team_slots(space), chains, cells}, cells);
  launch_teams(space, "chronoflux::peak", team_slots(space), workspace, PeakKernel<Kind>{repeats, 0.7});
  space.fence();
}

}  // namespace

double run_peak_kernel(Operation operation, int repeats) {
  const Space space;
  if (operation == Operation::multiply_add) launch_peak<Operation::multiply_add>(space, repeats);
  if (operation == Operation::division) launch_peak<Operation::division>(space, repeats);
  if (operation == Operation::square_root) launch_peak<Operation::square_root>(space, repeats);
  return static_cast<double>(team_slots(space)) * repeats * cells * chains * links;
}

}  // namespace chronoflux
