#include "kernels/characteristic/lookup.hpp"
#include "kernels/characteristic/transport.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

/// Traces one family of one chunk back from its end, by Heun's method.
template <class Number>
struct TraceKernel {
  using Real = Number;

  Lookup<Real> lookup;
  Trace trace;
  bool is_early;  ///< From `early_steps` to the start, or else from the end to `early_steps` and on by those
                  ///< shifts.

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t item,
                                  Table<Real> /*workspace*/) const {
    const int families = trace.speeds.extents.variables;
    const auto family = static_cast<int>(item % families);
    const std::int64_t chunk = trace.chunks.first + item / families;
    const std::int64_t stop = is_early ? 0 : trace.early_steps;
    const Row<Real> shifts = item_as<Real>(is_early ? trace.early_shifts : trace.shifts, chunk)[family];
    const Lookup<Real> find = lookup;
    const int faces = find.cells() + 1;
    team.for_padded_cells(faces, [=](int j) { shifts[j] = 0; });
    for (std::int64_t step = is_early ? trace.early_steps : trace.steps; step > stop;) {
      const std::int64_t sample = (step - 1) / trace.every;
      const Table<Real> earlier = item_as<Real>(trace.speeds, chunk * trace.samples + sample);
      const Table<Real> later = item_as<Real>(trace.speeds, chunk * trace.samples + sample + 1);
      const auto steps = static_cast<Real>(step - sample * trace.every);
      team.for_padded_cells(faces, [=](int j) {
        const Real x = static_cast<Real>(j) + shifts[j];
        const Real first = find.among_cells(x).of_family(later, family);
        shifts[j] -=
            half_of(steps) * (first + find.among_cells(x - steps * first).of_family(earlier, family));
      });
      step = sample * trace.every;
    }
    if (stop > 0) {
      team.for_padded_cells(faces, [=, rest = item_as<Real>(trace.early_shifts, chunk)](int j) {
        shifts[j] += find.among_faces(static_cast<Real>(j) + shifts[j]).of_family(rest, family);
      });
    }
  }
};

template <class Number>
struct JoinKernel {
  using Real = Number;

  Lookup<Real> lookup;
  Rows joined;
  Rows parts;
  std::int64_t length;
  bool continues;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t item,
                                  Table<Real> /*workspace*/) const {
    const auto family = static_cast<int>(item % joined.extents.variables);
    const std::int64_t group = item / joined.extents.variables;
    const Row<Real> shifts = item_as<Real>(joined, group)[family];
    const Lookup<Real> find = lookup;
    if (!continues) team.for_padded_cells(find.cells() + 1, [=](int j) { shifts[j] = 0; });
    for (std::int64_t n = (group + 1) * length - 1; n >= group * length; --n) {
      team.for_padded_cells(find.cells() + 1, [=, part = item_as<Real>(parts, n)](int j) {
        shifts[j] += find.among_faces(static_cast<Real>(j) + shifts[j]).of_family(part, family);
      });
    }
  }
};

}  // namespace

void trace_chunks(const Space& space, const Line& line, const Trace& trace) {
  with_real(trace.shifts, [&](auto real) {
    using Real = decltype(real);
    for (const bool is_early : {true, false}) {
      if (!is_early && trace.shifts.address == trace.early_shifts.address) break;
      launch_teams(space, "chronoflux::characteristic::trace", trace.chunks.size() * line.components,
                   TeamWorkspace(line.cells), TraceKernel<Real>{Lookup<Real>(line), trace, is_early});
    }
  });
}

void join_shifts(const Space& space, const Line& line, Rows joined, Rows shifts, std::int64_t length,
                 bool continues) {
  with_real(joined, [&](auto real) {
    using Real = decltype(real);
    launch_teams(space, "chronoflux::characteristic::join", joined.items() * line.components,
                 TeamWorkspace(line.cells),
                 JoinKernel<Real>{Lookup<Real>(line), joined, shifts, length, continues});
  });
}

}  // namespace chronoflux
