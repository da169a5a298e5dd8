#pragma once

#include "kernels/characteristic/lookup.hpp"
#include "kernels/characteristic/transport.hpp"
#include "kernels/support/team.hpp"

namespace chronoflux {

/// One family of a line. An item of a launch is one family of one map.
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

inline std::int64_t items_of(const Line& line, Span span) {
  return (span.end - span.first) * line.components;
}

}  // namespace chronoflux
