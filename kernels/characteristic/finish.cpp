#include "kernels/characteristic/family.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

/// The CFL number whose dissipation a flux gives a wave, where that can exceed the wave's own.
struct DissipatingCfl {
  double outer_share;
  double local_share;
  double level;

  KOKKOS_INLINE_FUNCTION DissipatingCfl(Dissipation kind, double level_cfl)
      : outer_share(kind == Dissipation::outer_speeds ? 1 : 0),
        local_share(kind == Dissipation::local_fastest ? 1 : 0),
        level(kind == Dissipation::level_fastest ? level_cfl : 0) {}

  KOKKOS_FORCEINLINE_FUNCTION double operator()(double own, double slowest, double fastest) const {
    const double left = smaller(0, slowest);
    const double right = larger(0, fastest);
    const double outer = (own * (right + left) - 2 * right * left) / (right - left + 1e-300);
    return outer_share * outer + local_share * larger(-left, right) + level;
  }
};

/// From 0 where WENO's weights are those of smooth data, to 1 where it drops a stencil.
KOKKOS_FORCEINLINE_FUNCTION double roughness(const State<5>& jumps, double flat_jump) {
  const auto indicator = [&](int i) {
    return 13.0 / 12 * square(jumps[i + 1] - jumps[i]) + 0.25 * square(jumps[i + 1] + jumps[i]) +
           square(flat_jump);
  };
  const double least = smaller(smaller(indicator(0), indicator(1)), smaller(indicator(2), indicator(3)));
  const double most = larger(larger(indicator(0), indicator(1)), larger(indicator(2), indicator(3)));
  return 1 - least / most;
}

/// Sets the weights with which a face's running sum moves toward that of faces -2, -1, 1 and 2. They grow
/// with the cells that the map presses into one. They lean to the side whose state is more like the face's,
/// which leaves alone the error of a shock that is only out of place.
KOKKOS_FORCEINLINE_FUNCTION void store_filter(const ShockFilter& filter, const State<3>& shifts,
                                              const State<5>& jumps, float* weights, std::int64_t pitch) {
  const auto measure = [per_range = 1 / filter.range, onset = filter.onset](double gathered) {
    return smaller(1, larger(0, (gathered - onset) * per_range));
  };
  const double on_left = 1 + shifts[1] - shifts[0];
  const double on_right = 1 + shifts[2] - shifts[1];
  const double wide = 0.2 * measure(0.5 * (on_left + on_right));
  const double ripples = filter.ripple_damping * math::fabs(shifts[1]) * roughness(jumps, filter.flat_jump);
  const double narrow = larger(wide + 0.1 * measure(smaller(on_left, on_right)), smaller(0.25, ripples));

  const auto rise = [&](int first) { return math::fabs(jumps[first] + jumps[first + 1]) + filter.flat_jump; };
  const double near_lean = (rise(1) - rise(2)) / (rise(1) + rise(2));
  const double far_lean = (rise(0) + rise(1) - rise(2) - rise(3)) / (rise(0) + rise(1) + rise(2) + rise(3));
  weights[0] = static_cast<float>(wide * (1 - far_lean));
  weights[pitch] = static_cast<float>(narrow * (1 - near_lean));
  weights[2 * pitch] = static_cast<float>(narrow * (1 + near_lean));
  weights[3 * pitch] = static_cast<float>(wide * (1 + far_lean));
}

struct FinishKernel {
  Family families;
  Maps maps;
  std::int64_t first;
  Surroundings around;
  bool periodic;

  KOKKOS_FUNCTION void operator()(const Team& team, std::int64_t item, double* /*workspace*/) const {
    const Family family = families.of_item(item);
    const std::int64_t map = first + item / family.count;
    float* const factors = maps.factors + factor_rows * (map * family.count + family.index) * family.pitch;
    // The first row of factors is free until the taps are placed.
    find_jumps(team, family, map, factors);
    set_filter(team, family, map, factors, factors + family.pitch);
    place_taps(team, family, map, factors);
  }

  /// The family's part of the end state's jump at each face.
  KOKKOS_INLINE_FUNCTION void find_jumps(const Team& team, const Family& family, std::int64_t map,
                                         float* jumps) const {
    const int cells = family.cells;
    team.for_cells(cells + 1, [=](int j) { jumps[j] = 0; });
    for (int c = 0; c < family.count; ++c) {
      const double* const u = row_of(around.ends, map) + std::int64_t{c} * cells;
      const std::int64_t entry = (2 * map * family.count + family.index) * family.count + c;
      const float* const left = family.count > 1 ? maps.bases + entry * family.pitch : nullptr;
      if (left == nullptr) {
        team.for_cells(cells - 1, [=](int i) { jumps[i + 1] = static_cast<float>(u[i + 1] - u[i]); });
      } else {
        team.for_cells(cells - 1,
                       [=](int i) { jumps[i + 1] += left[i + 1] * static_cast<float>(u[i + 1] - u[i]); });
      }
      if (!periodic) continue;
      team.once([=] {
        jumps[0] += (left != nullptr ? left[0] : 1) * static_cast<float>(u[0] - u[cells - 1]);
        jumps[cells] = jumps[0];
      });
    }
  }

  KOKKOS_INLINE_FUNCTION void set_filter(const Team& team, const Family& family, std::int64_t map,
                                         const float* jumps, float* weights) const {
    const double* const all = row_of(maps.shifts, map);
    const double* const own = family.part_of(maps.shifts, map);
    ShockFilter filter = around.filter;
    if (family.index == 0 || family.index == family.count - 1) filter.ripple_damping = 0;
    const int cells = family.cells;
    const int inner = cells > 3 ? cells - 3 : 0;
    team.for_cells(inner, [=](int i) {
      store_filter(filter, {{own[i + 1], own[i + 2], own[i + 3]}},
                   {{jumps[i], jumps[i + 1], jumps[i + 2], jumps[i + 3], jumps[i + 4]}}, weights + i + 2,
                   family.pitch);
    });
    team.for_few(cells + 1 - inner, [=](int outer) {
      const int j = outer < 2 ? outer : outer + inner;
      State<5> nearby;
      for (int i = 0; i < 5; ++i) {
        const Bracket place = family.lookup.among_faces(j + i - 2);
        nearby[i] = jumps[place.share < 0.5 ? place.low : place.high];
      }
      store_filter(filter, {{family.shift(all, j - 1), own[j], family.shift(all, j + 1)}}, nearby,
                   weights + j, family.pitch);
    });
  }

  KOKKOS_INLINE_FUNCTION void place_taps(const Team& team, const Family& family, std::int64_t map,
                                         float* shares) const {
    const std::int64_t pitch = family.pitch;
    const double* const slowest = row_of(maps.shifts, map);
    const double* const fastest = slowest + (family.count - 1) * pitch;
    const double* const own = family.part_of(maps.shifts, map);
    int* const places = maps.places + place_rows * (map * family.count + family.index) * pitch;
    const TableShape shape = maps.shape;
    const DissipatingCfl dissipating(shape.dissipation, around.ratio * *row_of(around.peak_speeds, map));
    const double to_cfl = -1 / larger(1, static_cast<double>(shape.steps));
    const double per_bin = 1.0 / shape.bin_width;
    const double per_sheet = 1 / shape.sheet_step;
    const double farthest = shape.farthest;
    const double last_sheet = shape.sheets - 1;
    const double middle_bin = 0.5 * shape.bins;
    team.for_cells(family.cells + 1, [=](int j) {
      const double shift = larger(-farthest, smaller(farthest - 1e-6, own[j]));
      const int whole = Lookup::floor_of(shift);
      // Slightly less, so that rounding cannot reach the last row, which has no next.
      const double fraction = (table_fractions - 1e-11) * (shift - whole);
      const auto row = static_cast<int>(fraction);
      const int near = whole < -exact_shifts ? -exact_shifts : (whole < exact_shifts ? whole : exact_shifts);
      const auto bin = static_cast<int>(near + (whole - near) * per_bin + middle_bin);
      const double cfl = dissipating(to_cfl * own[j], to_cfl * slowest[j], to_cfl * fastest[j]);
      const auto sheet = static_cast<int>(smaller(last_sheet, math::fabs(cfl) * per_sheet + 0.5));
      places[j] = j + whole + 1 - shape.taps / 2;
      places[pitch + j] = ((sheet * shape.bins + bin) * (table_fractions + 1) + row) * shape.taps;
      shares[j] = static_cast<float>(fraction - row);
    });
  }
};

}  // namespace

void finish_maps(const Line& line, const Maps& maps, Span span, const Surroundings& surroundings) {
  launch_teams("chronoflux::characteristic::finish", items_of(line, span), TeamWorkspace(),
               FinishKernel{Family(line), maps, span.first, surroundings, line.left == Boundary::periodic});
}

}  // namespace chronoflux
