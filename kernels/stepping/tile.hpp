#pragma once

// A tile is the run of cells that one team steps: a whole time level, or a part of one with a halo.
//
//     ghosts | halo |        owned cells        | halo | ghosts
//            0                                         cells
//
// At a cut end, the halo's outermost cells serve as a stage's ghosts, and the tile then goes on without them.
//
// Face f lies left of cell f. Face values are stored one cell up: entry k belongs to cell k - 1, so that
// face f has right_faces(f) on its left and left_faces(f + 1) on its right. Along a direction with a stride,
// each such 1 is that stride.
//
// In a plane, a tile is several such runs side by side, for one stage along one axis.

#include "kernels/stepping/direction.hpp"
#include "kernels/stepping/member.hpp"
#include "kernels/stepping/step_method.hpp"
#include "kernels/support/team.hpp"

namespace chronoflux {

/// The widest stencil of a scheme or a term reaches this far past an end.
inline constexpr int most_ghosts = 4;

/// Spare cells before a row's first, and after its last. On a CPU the first keep rows on cache lines, and the
/// second also hold the overrun of padded loops.
constexpr int row_lead(int value_bytes) { return host_vector_width > 1 ? 64 / value_bytes : most_ghosts; }
constexpr int row_trail(int value_bytes) { return host_vector_width > 1 ? 128 / value_bytes : most_ghosts; }

template <class Law>
struct Tile {
  static constexpr int D = Law::components;
  using Real = RealOf<Law>;
  using U = StateOf<Law>;
  using States = Field<D, Real>;
  using Terms = TermsOf<Law>;
  using Along = Direction<is_planar<Law>>;
  /// A tile of a plane keeps no stages.
  static constexpr int fields = is_planar<Law> ? 3 : 4;
  /// How many rows it needs without terms.
  static constexpr int plain_rows = fields * D + 2;
  /// Whether it has `for_left` and `for_right` while a term is active.
  static constexpr bool can_have_sides = !is_planar<Law> || Terms::any_is_sided;
  static constexpr int side_rows = can_have_sides ? 2 * D : 0;

  static int rows_for(const Problem& problem) {
    const Terms terms(problem);
    return plain_rows + (terms.any_is_active() ? side_rows + terms.all_rows().workspace : 0);
  }

  /// The workspace's origin is cell 0.
  KOKKOS_FORCEINLINE_FUNCTION Tile(const Member<Law>& owner, Along direction, const Table<Real>& workspace,
                                   int line = 0)
      : member(owner),
        law(owner.law),
        terms(owner.terms),
        along(direction),
        first_line(line),
        left(owner.left),
        right(owner.right),
        bears_weight(owner.bears_weight),
        rows(workspace),
        state(workspace.rows(0, D)),
        stage(workspace.rows((fields - 3) * D, D)),
        left_faces(workspace.rows((fields - 2) * D, D)),
        right_faces(workspace.rows((fields - 1) * D, D)) {}

  /// End 0 is the left one, and end 1 the right.
  KOKKOS_FORCEINLINE_FUNCTION EndKind end(int which) const { return which == 0 ? left : right; }
  KOKKOS_FORCEINLINE_FUNCTION const EndValues<Law>& values_at_end(int which,
                                                                  [[maybe_unused]] int line) const {
    if constexpr (is_planar<Law>) {
      return value_of(member.ends[which], first_line + line);
    } else {
      return member.ends[which];
    }
  }
  /// Whether an end's ghosts continue the data, and the states at its face are set by `meet_end`.
  KOKKOS_FORCEINLINE_FUNCTION bool continues_past(int which) const {
    return !is_bare<Law> && (end(which) == EndKind::driven || (bears_weight && end(which) == EndKind::wall));
  }

  /// Gives up so many cells at each cut end. They keep their values.
  KOKKOS_FORCEINLINE_FUNCTION void shed(int cells) {
    if (left != EndKind::cut && right != EndKind::cut) return;
    const int on_left = left == EndKind::cut ? cells : 0;
    along.cells -= on_left + (right == EndKind::cut ? cells : 0);
    const int entries = on_left * along.stride();
    rows = rows.shifted(entries);
    state = state.shifted(entries);
    stage = stage.shifted(entries);
    left_faces = left_faces.shifted(entries);
    right_faces = right_faces.shifted(entries);
  }

  /// Each cell's largest so far, stored like face values.
  KOKKOS_FORCEINLINE_FUNCTION Row<Real> peak_speeds() const { return rows[fields * D]; }
  /// For one pass to leave a value for the next.
  KOKKOS_FORCEINLINE_FUNCTION Row<Real> marks() const { return rows[fields * D + 1]; }

  KOKKOS_FORCEINLINE_FUNCTION bool has_sides() const { return can_have_sides && terms.any_is_active(); }
  /// The rest exist only while a term is active. These two are what the terms add at each face.
  KOKKOS_FORCEINLINE_FUNCTION States for_left() const { return rows.rows(plain_rows, D); }
  KOKKOS_FORCEINLINE_FUNCTION States for_right() const { return rows.rows(plain_rows + D, D); }
  KOKKOS_FORCEINLINE_FUNCTION Table<Real> term_rows(int first, int count) const {
    return rows.rows(plain_rows + side_rows + first, count);
  }

  /// The face values on the two sides of each face.
  KOKKOS_FORCEINLINE_FUNCTION States left_of_faces() const { return right_faces; }
  KOKKOS_FORCEINLINE_FUNCTION States right_of_faces() const { return left_faces.shifted(along.stride()); }

  const Member<Law>& member;
  Law law;
  Terms terms;
  Along along;
  int first_line;  ///< Among those that meet its ends on this rank.
  EndKind left;
  EndKind right;
  bool bears_weight;
  Table<Real> rows;
  States state;
  States stage;
  States left_faces;   ///< Takes the next stage once the fluxes are known.
  States right_faces;  ///< Takes the fluxes.
};

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION void exchange(Table<Real>& a, Table<Real>& b) {
  Real* const zero = a.zero;
  a.zero = b.zero;
  b.zero = zero;
}

/// One Runge-Kutta stage of a tile: what each of its passes works with.
template <class TileType>
struct Stage {
  using Tile = TileType;
  using Real = typename Tile::Real;

  const Team<Real>& team;
  const StepMethod& method;
  const Tile& tile;
  typename Tile::States state;  ///< That the stage starts from.
  const StepSize<Real>& step;
  double time;
};

/// A stage as a term sees it.
template <class TileType>
struct TermSite : Stage<TileType> {
  int first_row;

  KOKKOS_FORCEINLINE_FUNCTION Row<typename TileType::Real> row(int own) const {
    return this->tile.term_rows(first_row + own, 1)[0];
  }
  /// Its first so many.
  KOKKOS_FORCEINLINE_FUNCTION Table<typename TileType::Real> rows(int count) const {
    return this->tile.term_rows(first_row, count);
  }
};

/// Calls `hook(term, site)` for each active term.
template <class TileType, class Hook>
KOKKOS_FORCEINLINE_FUNCTION void for_terms(const Stage<TileType>& stage, const Hook& hook) {
  TileType::Terms::for_active(stage.tile.terms, [&](const auto& term, TermRows first) {
    hook(term, TermSite<TileType>{stage, first.workspace});
  });
}

}  // namespace chronoflux
