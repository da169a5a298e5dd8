#include "kernels/characteristic/lookup.hpp"
#include "kernels/characteristic/transport.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

/// One family of a line. An item of these kernels is one family of one map.
struct Family {
  Lookup lookup;
  int cells;
  int pitch;
  int count;
  int index = 0;

  explicit Family(const Line& line)
      : lookup(line), cells(line.cells), pitch(static_cast<int>(face_pitch(line))), count(line.components) {}

  KOKKOS_INLINE_FUNCTION Family of_item(std::int64_t item) const {
    Family family = *this;
    family.index = static_cast<int>(item % count);
    return family;
  }
  KOKKOS_INLINE_FUNCTION double* part_of(const Rows& rows, std::int64_t row) const {
    return row_of(rows, row) + std::int64_t{index} * pitch;
  }
  KOKKOS_FORCEINLINE_FUNCTION double speed(const double* speeds, double x) const {
    return lookup.among_cells(x).of_family(speeds, index, count, cells);
  }
  KOKKOS_FORCEINLINE_FUNCTION double shift(const double* shifts, double x) const {
    return lookup.among_faces(x).of_family(shifts, index, count, pitch);
  }
};

/// Traces from step `late` of each chunk back to step `early`, by Heun's method.
struct TraceKernel {
  Family families;
  Trace trace;
  Rows out;
  std::int64_t late;
  std::int64_t early;
  Rows before;  // The shifts of the steps before `early`, if there are any.

  KOKKOS_FUNCTION void operator()(const Team& team, std::int64_t item, double* /*workspace*/) const {
    const Family family = families.of_item(item);
    const std::int64_t chunk = trace.chunks.first + item / family.count;
    double* const shifts = family.part_of(out, chunk);
    team.for_padded_cells(family.cells + 1, [=](int j) { shifts[j] = 0; });
    for (std::int64_t step = late; step > early;) {
      const std::int64_t sample = (step - 1) / trace.every;
      const double* const earlier = row_of(trace.speeds, chunk * trace.samples + sample);
      const double* const later = earlier + trace.speeds.stride;
      const auto steps = static_cast<double>(step - sample * trace.every);
      team.for_padded_cells(family.cells + 1, [=](int j) {
        const double x = j + shifts[j];
        const double first = family.speed(later, x);
        shifts[j] -= 0.5 * steps * (first + family.speed(earlier, x - steps * first));
      });
      step = sample * trace.every;
    }
    if (early > 0) {
      team.for_padded_cells(family.cells + 1, [=, rest = row_of(before, chunk)](int j) {
        shifts[j] += family.shift(rest, j + shifts[j]);
      });
    }
  }
};

struct JoinKernel {
  Family families;
  Rows joined;
  Rows parts;
  std::int64_t length;
  std::int64_t first;

  KOKKOS_FUNCTION void operator()(const Team& team, std::int64_t item, double* /*workspace*/) const {
    const Family family = families.of_item(item);
    const std::int64_t group = first + item / family.count;
    double* const shifts = family.part_of(joined, group);
    team.for_padded_cells(family.cells + 1, [=](int j) { shifts[j] = 0; });
    for (std::int64_t n = (group + 1) * length - 1; n >= group * length; --n) {
      team.for_padded_cells(family.cells + 1, [=, part = row_of(parts, n)](int j) {
        shifts[j] += family.shift(part, j + shifts[j]);
      });
    }
  }
};

/// Rises from 0 to 1 as the cells that are pressed into one go from 1.1 to 1.6.
KOKKOS_FORCEINLINE_FUNCTION double shock_measure(double gathered) {
  return smaller(1, larger(0, (gathered - 1.1) / 0.5));
}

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

struct FinishKernel {
  Family families;
  Maps maps;
  std::int64_t first;
  const double* peak_speeds;
  std::int64_t peak_stride;
  double ratio;

  KOKKOS_FUNCTION void operator()(const Team& team, std::int64_t item, double* /*workspace*/) const {
    const Family family = families.of_item(item);
    const std::int64_t map = first + item / family.count;
    const std::int64_t pitch = family.pitch;
    const double* const all = row_of(maps.shifts, map);
    const double* const own = family.part_of(maps.shifts, map);
    int* const places = maps.places + 2 * (map * family.count + family.index) * pitch;
    float* const factors = maps.factors + 3 * (map * family.count + family.index) * pitch;
    const TableShape shape = maps.shape;
    const double to_cfl = -1 / larger(1, static_cast<double>(shape.steps));
    const DissipatingCfl dissipating(shape.dissipation, ratio * peak_speeds[map * peak_stride]);
    const double* const fastest = all + (family.count - 1) * pitch;
    const double per_bin = 1.0 / shape.bin_width;
    const double per_sheet = 1 / shape.sheet_step;

    team.for_cells(family.cells + 1, [=](int j) {
      const double shift = larger(-shape.farthest, smaller(shape.farthest - 1e-6, own[j]));
      const int whole = Lookup::floor_of(shift);
      const double fraction = table_fractions * smaller(shift - whole, 1 - 1e-12);
      const auto row = static_cast<int>(fraction);
      const auto bin = static_cast<int>((whole + shape.farthest + 0.5) * per_bin);
      const double cfl = dissipating(to_cfl * own[j], to_cfl * all[j], to_cfl * fastest[j]);
      const auto sheet = static_cast<int>(smaller(shape.sheets - 1, larger(0, cfl * per_sheet + 0.5)));
      places[j] = j + whole + 1 - shape.taps / 2;
      places[pitch + j] = ((sheet * shape.bins + bin) * (table_fractions + 1) + row) * shape.taps;
      factors[j] = static_cast<float>(fraction - row);
    });

    const auto set_filter = [=](int j, double before, double after) {
      const double on_left = 1 + own[j] - before;
      const double on_right = 1 + after - own[j];
      const double wide = 0.2 * shock_measure(0.5 * (on_left + on_right));
      factors[pitch + j] = static_cast<float>(wide + 0.1 * shock_measure(smaller(on_left, on_right)));
      factors[2 * pitch + j] = static_cast<float>(wide);
    };
    team.for_cells(family.cells - 1, [=](int i) { set_filter(i + 1, own[i], own[i + 2]); });
    team.for_few(2, [=](int side) {
      const int j = side * family.cells;
      set_filter(j, family.shift(all, j - 1), family.shift(all, j + 1));
    });
  }
};

std::int64_t items_of(const Line& line, Span span) { return (span.end - span.first) * line.components; }

}  // namespace

void trace_chunks(const Line& line, const Trace& trace) {
  const std::int64_t items = items_of(line, trace.chunks);
  launch_teams("chronoflux::characteristic::trace", items, TeamWorkspace(),
               TraceKernel{Family(line), trace, trace.early_shifts, trace.early_steps, 0, {}});
  launch_teams(
      "chronoflux::characteristic::trace", items, TeamWorkspace(),
      TraceKernel{Family(line), trace, trace.shifts, trace.steps, trace.early_steps, trace.early_shifts});
}

void join_shifts(const Line& line, Rows joined, Rows shifts, std::int64_t length, Span groups) {
  launch_teams("chronoflux::characteristic::join", items_of(line, groups), TeamWorkspace(),
               JoinKernel{Family(line), joined, shifts, length, groups.first});
}

void finish_maps(const Line& line, const Maps& maps, Span span, const double* peak_speeds,
                 std::int64_t peak_stride, double ratio) {
  launch_teams("chronoflux::characteristic::finish", items_of(line, span), TeamWorkspace(),
               FinishKernel{Family(line), maps, span.first, peak_speeds, peak_stride, ratio});
}

}  // namespace chronoflux
