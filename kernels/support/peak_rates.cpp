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
  int repeats;
  double seed;

  KOKKOS_FUNCTION void operator()(const Team& team, std::int64_t /*item*/, double* workspace) const {
    const Field<chains> values{workspace, cells};
    const double constant = seed;
    team.for_cells(chains * cells, [=](int i) { workspace[i] = constant + i; });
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
void launch(int repeats) {
  const TeamWorkspace workspace("peak::values", std::int64_t{chains} * cells);
  launch_teams("chronoflux::peak", team_slots(), workspace, PeakKernel<Kind>{repeats, 0.7});
  fence();
}

}  // namespace

double run_peak_kernel(Operation operation, int repeats) {
  start_kernels();
  if (operation == Operation::multiply_add) launch<Operation::multiply_add>(repeats);
  if (operation == Operation::division) launch<Operation::division>(repeats);
  if (operation == Operation::square_root) launch<Operation::square_root>(repeats);
  return static_cast<double>(team_slots()) * repeats * cells * chains * links;
}

}  // namespace chronoflux
