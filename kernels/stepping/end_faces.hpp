#pragma once

// The ends whose ghost cells only continue the data. What lies beyond such an end is set at its face.

#include "kernels/stepping/tile.hpp"

namespace chronoflux {

/// End 0 is the left one, and end 1 the right.
template <class Tile, class U>
KOKKOS_FORCEINLINE_FUNCTION void meet_end(const Stage<Tile>& stage, int end, int line, U& inner, U& outer) {
  const Tile& tile = stage.tile;
  if (tile.end(end) == EndKind::wall) {
    outer = mirror_image(tile.law, inner);
    return;
  }
  const auto& values = tile.values_at_end(end, line);
  drive_face(tile.law, values.drive, stage.time, values.held, 1 - 2 * end, inner, outer);
}

template <class Tile>
KOKKOS_FORCEINLINE_FUNCTION void set_end_faces(const Stage<Tile>& stage) {
  using U = typename Tile::U;
  const Tile& tile = stage.tile;
  if (!tile.continues_past(0) && !tile.continues_past(1)) return;
  const int stride = tile.along.stride();
  stage.team.for_few(stride, [&](int line) {
    CHRONOFLUX_KEEP_ROLLED
    for (int end = 0; end < 2; ++end) {
      if (!tile.continues_past(end)) continue;
      const int face = end * tile.along.entries() + line;
      const int cell = face - end * stride;
      const auto inside = end == 0 ? tile.right_of_faces() : tile.left_of_faces();
      // At a thin front, a face's velocity is the ratio of two errors.
      const bool is_sound =
          is_physical(tile.law, inside(face)) &&
          (Tile::D == 1 || tile.law.max_speed(inside(face)) <= 2 * tile.law.max_speed(stage.state(cell)));
      U inner = choose(is_sound, inside(face), stage.state(cell));
      U outer;
      meet_end(stage, end, line, inner, outer);
      inside.store(face, inner);
      (end == 0 ? tile.left_of_faces() : tile.right_of_faces()).store(face, outer);
      // What enters may be faster than any cell.
      if (stage.method.measures_speed) {
        auto& peak = tile.peak_speeds()[cell + stride];
        peak = larger(peak, face_speed(tile.law, inner, outer));
      }
    }
  });
}

}  // namespace chronoflux
