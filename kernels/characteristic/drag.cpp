#include "kernels/characteristic/transport.hpp"
#include "kernels/numerics/roots.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

/// An error obeys e_t + (A e)_x = (0, a e_h - r e_q), where a and -r are the derivatives of the momentum's
/// source. That is the telegraph equation. Its solution is two damped waves, and between them a smooth part,
/// which becomes a diffusing flood wave of speed a / r once r t is large. The stretch has the mean and the
/// variance of that part at both extremes, and the lags give long waves their exact speed.
template <class Number>
struct DragKernel {
  using Real = Number;

  Maps maps;
  Rows start;
  Rows end;
  Drag drag;

  /// exp(-x), from the series of exp(x). Little depends on it once x is large.
  KOKKOS_FORCEINLINE_FUNCTION static Real decay(Real x) {
    return 1 / square(1 + x * (Real(0.5) + x * (Real(1.0 / 8) + x * Real(1.0 / 48))));
  }

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t map, Table<Real> /*workspace*/) const {
    const int cells = start.extents.cells;
    team.for_cells(cells + 1, [cells, before = Field<2, Real>(item_as<Real>(start, map)),
                               after = Field<2, Real>(item_as<Real>(end, map)),
                               out = item_of(maps.drags, map), factors = item_as<Real>(drag.factors, 0)[0],
                               pulls = item_as<Real>(drag.pulls, 0)[0], power = static_cast<Real>(drag.power),
                               g = static_cast<Real>(drag.gravity), ratio = static_cast<Real>(drag.ratio),
                               farthest = static_cast<Real>(maps.shape.farthest)](int j) {
      const int i = smaller(j, cells - 1);
      State<2, Real> water = 0.5 * (before(i) + after(i));
      // Thinner water has no waves for a map to follow.
      const Real depth = larger(Real(1e-6), water[0]);
      const Real root = inverse_cbrt(depth);
      const Real u = water[1] / depth;
      const Real c = math::sqrt(g * depth);
      // These two are times the map's time.
      const Real r = smaller(Real(1e4), 2 * factors[i] * math::fabs(u) / depth * (power > 2 ? root : 1));
      const Real a = pulls[i] + half_of(power) * r * u;

      const Real slow = decay(larger(Real(-0.5), smaller(50, (a - r * (u - c)) / (2 * c))));
      const Real fast = decay(larger(Real(-0.5), smaller(50, (r * (u + c) - a) / (2 * c))));
      const Real centre = larger(u - c, smaller(u + c, (6 * u + a) / (6 + r)));
      const Real half_width = larger(Real(0.5), ratio * c * math::sqrt(6 / (6 + r)));
      // (1 - exp(-r)) / r, and 1 less that over r.
      const Real series = Real(0.5) + r * (Real(1.0 / 6) + r * Real(1.0 / 24));
      const Real left = 1 / (1 + r * (1 + r * series));
      const Real first_mean = (1 + r * series) * left;
      const Real second_mean = (1 + (r - 1) * series) * left;
      const Real slow_lead = slow * (u - c - centre) / (2 * c);
      const Real fast_lead = fast * (u + c - centre) / (2 * c);
      const auto put = [&](DragRow row, Real value) { out[row][j] = static_cast<float>(value); };
      put(kept_of_slow_wave, slow);
      put(kept_of_fast_wave, fast);
      put(spread_from, larger(-farthest, smaller(farthest - 1, -ratio * centre - half_width)));
      put(spread_to, larger(1 - farthest, smaller(farthest, -ratio * centre + half_width)));
      put(lag_of_depth, ratio * (a * second_mean - centre - slow_lead * (u + c) + fast_lead * (u - c)));
      put(lag_of_discharge, ratio * (first_mean + slow_lead - fast_lead));
      put(discharge_from_depth, a * first_mean);
      put(discharge_from_discharge, left);
    });
  }
};

}  // namespace

void find_drags(const Space& space, const Maps& maps, Rows start, Rows end, const Drag& drag) {
  with_real(start, [&](auto real) {
    launch_teams(space, "chronoflux::characteristic::drags", maps.drags.items(),
                 TeamWorkspace(start.extents.cells), DragKernel<decltype(real)>{maps, start, end, drag});
  });
}

}  // namespace chronoflux
