#include "kernels/characteristic/lookup.hpp"
#include "kernels/characteristic/transport.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

/// The CFL number whose dissipation a flux gives a wave, where that can exceed the wave's own.
template <class Real>
struct DissipatingCfl {
  Real outer_share;
  Real local_share;
  Real level;

  KOKKOS_INLINE_FUNCTION DissipatingCfl(Dissipation kind, Real level_cfl)
      : outer_share(kind == Dissipation::outer_speeds ? 1 : 0),
        local_share(kind == Dissipation::local_fastest ? 1 : 0),
        level(kind == Dissipation::level_fastest ? level_cfl : 0) {}

  KOKKOS_FORCEINLINE_FUNCTION Real operator()(Real own, Real slowest, Real fastest) const {
    const Real S_L = smaller(0, slowest);
    const Real S_R = larger(0, fastest);
    const Real hll = (own * (S_R + S_L) - 2 * S_R * S_L) / (S_R - S_L + by_precision<Real>(1e-300, 1e-30));
    return outer_share * hll + local_share * larger(-S_L, S_R) + level;
  }
};

template <class Real>
struct FilterWeights {
  Real onset;
  Real per_range;
  Real ripple_damping;
  Real flat_jump;

  explicit FilterWeights(const ShockFilter& filter)
      : onset(static_cast<Real>(filter.onset)),
        per_range(static_cast<Real>(1 / filter.range)),
        ripple_damping(static_cast<Real>(filter.ripple_damping)),
        flat_jump(static_cast<Real>(filter.flat_jump)) {}

  /// From 0 where WENO's weights are those of smooth data, to 1 where it drops a stencil.
  KOKKOS_FORCEINLINE_FUNCTION Real roughness(const State<5, Real>& jumps) const {
    const auto beta = [&](int i) {
      return Real(13.0 / 12) * square(jumps[i + 1] - jumps[i]) +
             Real(0.25) * square(jumps[i + 1] + jumps[i]) + square(flat_jump);
    };
    return 1 - smaller(smaller(beta(0), beta(1)), smaller(beta(2), beta(3))) /
                   larger(larger(beta(0), beta(1)), larger(beta(2), beta(3)));
  }

  /// The weights with which a face's running sum moves toward that of faces -2, -1, 1 and 2. They grow
  /// with the cells that the map presses into one. They lean to the side whose state is more like the face's,
  /// which leaves alone the error of a shock that is only out of place.
  KOKKOS_FORCEINLINE_FUNCTION State<4, float> operator()(const State<3, Real>& shifts,
                                                         const State<5, Real>& jumps) const {
    // At full strength the wide weights are the mean of five faces. The narrow ones add half as much again in
    // a shock's middle, and damp ripples at most by the 1-2-1 filter, which removes the shortest wave.
    constexpr Real wide_weight = Real(0.2);
    constexpr Real middle_weight = Real(0.1);
    constexpr Real most_damping = Real(0.25);
    const auto strength = [&](Real gathered) {
      return smaller(1, larger(0, (gathered - onset) * per_range));
    };
    const Real on_left = 1 + shifts[1] - shifts[0];
    const Real on_right = 1 + shifts[2] - shifts[1];
    const Real wide = wide_weight * strength(half_of(on_left + on_right));
    const Real ripples = ripple_damping * math::fabs(shifts[1]) * roughness(jumps);
    const Real narrow =
        larger(wide + middle_weight * strength(smaller(on_left, on_right)), smaller(most_damping, ripples));

    const auto rise = [&](int first) { return math::fabs(jumps[first] + jumps[first + 1]) + flat_jump; };
    const Real near_lean = (rise(1) - rise(2)) / (rise(1) + rise(2));
    const Real far_lean = (rise(0) + rise(1) - rise(2) - rise(3)) / (rise(0) + rise(1) + rise(2) + rise(3));
    return {{static_cast<float>(wide * (1 - far_lean)), static_cast<float>(narrow * (1 - near_lean)),
             static_cast<float>(narrow * (1 + near_lean)), static_cast<float>(wide * (1 + far_lean))}};
  }
};

/// An item is one family of one map.
template <class Number>
struct FinishKernel {
  using Real = Number;

  Lookup<Real> lookup;
  FilterWeights<Real> filter;
  Maps maps;
  Surroundings around;
  bool periodic;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t item,
                                  Table<Real> /*workspace*/) const {
    const auto family = static_cast<int>(item % maps.shifts.extents.variables);
    const std::int64_t map = item / maps.shifts.extents.variables;
    const Table<float> factors = item_of(maps.factors, map).rows(factor_rows * family, factor_rows);
    // The first row of factors is free until the taps are placed.
    find_jumps(team, map, family, factors[0]);
    set_filter(team, map, family, factors[0], factors.rows(1, 4));
    place_taps(team, map, family, factors[0]);
  }

  /// The family's part of the end state's jump at each face.
  KOKKOS_INLINE_FUNCTION void find_jumps(const Team<Real>& team, std::int64_t map, int family,
                                         const Row<float>& jumps) const {
    const int cells = lookup.cells();
    const Table<Real> end = item_as<Real>(around.ends, map);
    team.for_cells(cells + 1, [=](int j) { jumps[j] = 0; });
    for (int c = 0; c < end.variables; ++c) {
      const Row<Real> u = end[c];
      const Row<float> left =
          end.variables > 1 ? item_of(maps.bases, map)[family * end.variables + c] : Row<float>{};
      if (left.exists()) {
        team.for_cells(cells - 1,
                       [=](int i) { jumps[i + 1] += left[i + 1] * static_cast<float>(u[i + 1] - u[i]); });
      } else {
        team.for_cells(cells - 1, [=](int i) { jumps[i + 1] = static_cast<float>(u[i + 1] - u[i]); });
      }
      if (!periodic) continue;
      team.once([=] {
        jumps[0] += (left.exists() ? left[0] : 1) * static_cast<float>(u[0] - u[cells - 1]);
        jumps[cells] = jumps[0];
      });
    }
  }

  KOKKOS_INLINE_FUNCTION void set_filter(const Team<Real>& team, std::int64_t map, int family,
                                         const Row<float>& jumps, const Field<4, float>& weights) const {
    const Table<Real> all = item_as<Real>(maps.shifts, map);
    const Row<Real> own = all[family];
    FilterWeights<Real> weigh = filter;
    if (family == 0 || family == all.variables - 1) weigh.ripple_damping = 0;
    const int cells = lookup.cells();
    const int inner = cells > 3 ? cells - 3 : 0;
    team.for_cells(inner, [=](int i) {
      weights.store(i + 2, weigh({{own[i + 1], own[i + 2], own[i + 3]}},
                                 {{jumps[i], jumps[i + 1], jumps[i + 2], jumps[i + 3], jumps[i + 4]}}));
    });
    team.for_few(cells + 1 - inner, [&](int outer) {
      const int j = outer < 2 ? outer : outer + inner;
      const auto near = [&](int faces) { return lookup.among_faces(static_cast<Real>(j + faces)); };
      State<5, Real> nearby;
      CHRONOFLUX_UNROLL
      for (int i = 0; i < 5; ++i) {
        const Bracket<Real> place = near(i - 2);
        nearby[i] = jumps[2 * place.share < 1 ? place.low : place.high];
      }
      weights.store(
          j, weigh({{near(-1).of_family(all, family), own[j], near(1).of_family(all, family)}}, nearby));
    });
  }

  KOKKOS_INLINE_FUNCTION void place_taps(const Team<Real>& team, std::int64_t map, int family,
                                         const Row<float>& shares) const {
    const Table<Real> all = item_as<Real>(maps.shifts, map);
    const Row<Real> slowest = all[0];
    const Row<Real> fastest = all[all.variables - 1];
    const Row<Real> own = all[family];
    const Table<int> places = item_of(maps.places, map).rows(place_rows * family, place_rows);
    const TableShape shape = maps.shape;
    const DissipatingCfl<Real> dissipating(
        shape.dissipation, static_cast<Real>(around.ratio * value_of(around.peak_speeds, map)));
    const Real to_cfl = -1 / larger(1, static_cast<Real>(shape.steps));
    const Real per_bin = 1 / static_cast<Real>(shape.bin_width);
    const Real per_damping = 1 / static_cast<Real>(shape.damping_step);
    const auto farthest = static_cast<Real>(shape.farthest);
    const auto last_damping = static_cast<Real>(shape.dampings - 1);
    const Real middle_bin = half_of(static_cast<Real>(shape.bins));
    // Slightly less, so that rounding cannot reach the next bin, or the last row, which has no next.
    constexpr Real almost_one = 1 - by_precision<Real>(1e-12, 1e-6);
    team.for_cells(lookup.cells() + 1, [=](int j) {
      const Real shift = larger(-farthest, smaller(almost_one * farthest, own[j]));
      const int whole = floor_of(shift);
      const Real fraction = (almost_one * table_fractions) * (shift - static_cast<Real>(whole));
      const auto row = static_cast<int>(fraction);
      const int near = whole < -exact_shifts ? -exact_shifts : (whole < exact_shifts ? whole : exact_shifts);
      const auto bin =
          static_cast<int>(static_cast<Real>(near) + static_cast<Real>(whole - near) * per_bin + middle_bin);
      const Real cfl = dissipating(to_cfl * own[j], to_cfl * slowest[j], to_cfl * fastest[j]);
      const auto damping = static_cast<int>(smaller(last_damping, math::fabs(cfl) * per_damping + Real(0.5)));
      places[0][j] = j + whole + 1 - shape.taps / 2;
      places[1][j] = ((damping * shape.bins + bin) * (table_fractions + 1) + row) * shape.taps;
      shares[j] = static_cast<float>(fraction - static_cast<Real>(row));
    });
  }
};

}  // namespace

void finish_maps(const Space& space, const Line& line, const Maps& maps, const Surroundings& surroundings) {
  with_real(maps.shifts, [&](auto real) {
    using Real = decltype(real);
    launch_teams(space, "chronoflux::characteristic::finish", maps.shifts.items() * line.components,
                 TeamWorkspace(line.cells),
                 FinishKernel<Real>{Lookup<Real>(line), FilterWeights<Real>(surroundings.filter), maps,
                                    surroundings, line.left == Boundary::periodic});
  });
}

}  // namespace chronoflux
