#include "kernels/characteristic/family.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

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

}  // namespace chronoflux
