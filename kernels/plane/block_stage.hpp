#pragma once

// One stage of one block. The passes of the one-dimensional stepper find the fluxes along x and then along y,
// from the same state, and the stage takes the sum of their changes.

#include "kernels/plane/stage_launch.hpp"
#include "kernels/stepping/runge_kutta_step.hpp"

namespace chronoflux {

using SuspectMark = unsigned char;

/// The cells of a tile: `box`, in lines along an axis.
struct TileBox {
  CellBox box;
  int axis;

  KOKKOS_FORCEINLINE_FUNCTION int cells() const { return axis == 0 ? box.width : box.height; }
  KOKKOS_FORCEINLINE_FUNCTION int lines() const { return axis == 0 ? box.height : box.width; }
  /// From a cell's entry to that of its neighbour along x. A CPU has one line along x, and so knows this.
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION int x_step() const {
    return Team<Real>::has_team_threads && axis == 0 ? box.height : 1;
  }
  KOKKOS_FORCEINLINE_FUNCTION int y_step() const { return axis == 0 ? 1 : box.width; }

  struct Cell {
    int i;
    int j;
  };
  /// Of any entry from one cell before the tile's first.
  KOKKOS_FORCEINLINE_FUNCTION Cell cell_of(int entry) const {
    const int along = (entry + lines()) / lines() - 1;
    const int line = entry - along * lines();
    return {box.x + (axis == 0 ? along : line), box.y + (axis == 0 ? line : along)};
  }
};

template <class Law>
class BlockStage {
 public:
  using Real = RealOf<Law>;
  using U = StateOf<Law>;
  using Line = TurnedLine<Law::components, Real, turns<Law>>;

  KOKKOS_FORCEINLINE_FUNCTION BlockStage(const Team<Real>& team, const StageLaunch& launch,
                                         const Block<Member<Law>>& axes, int item)
      : team_(team), launch_(launch), axes_(axes), item_(item) {}

  KOKKOS_FORCEINLINE_FUNCTION void take(const CellBox& block, const Table<Real>& workspace) const {
    if (is_in(StagePass::repair) && !is_near_mark(block)) return;
    // Each tile follows from the one before, since a GPU has no registers to keep the block as well.
    TileBox place{{block.x, block.y, block.width, 0}, 0};
    CellBox& box = place.box;
    int lines_left = block.height;
    CHRONOFLUX_KEEP_ROLLED
    do {
      if (lines_left == 0) {
        lines_left = box.width;
        place = {{box.x, box.y + box.height - block.height, 0, block.height}, 1};
      }
      if (place.axis == 0) {
        box = {box.x, box.y + box.height, box.width, smaller(launch_.blocks.lines_along_x, lines_left)};
      } else {
        box = {box.x + box.width, box.y, smaller(launch_.blocks.lines_along_y, lines_left), box.height};
      }
      lines_left -= place.lines();
      take_tile(place, workspace);
    } while (lines_left > 0 || place.axis == 0);
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION bool is_in(StagePass pass) const {
    return pass == (is_lean<Law> ? StagePass::update : launch_.pass);
  }
  KOKKOS_FORCEINLINE_FUNCTION bool is_periodic(int axis) const {
    return value_of(axes_, axis).left == EndKind::periodic;
  }

  /// The nearest index along an axis that a cell has, unless the axis is periodic.
  KOKKOS_FORCEINLINE_FUNCTION int within_plane(int index, int axis) const {
    const int first = axis == 0 ? 0 : -launch_.grid.first_line;
    return is_periodic(axis) ? index
                             : larger(first, smaller(index, first + launch_.grid.cells_along(axis) - 1));
  }

  /// A box with so many more cells before and after it along an axis, as far as they exist.
  KOKKOS_FORCEINLINE_FUNCTION CellBox widened(const CellBox& box, int axis, int cells) const {
    const int start = axis == 0 ? box.x : box.y;
    const int first = within_plane(start - cells, axis);
    const int count =
        within_plane(start + (axis == 0 ? box.width : box.height) - 1 + cells, axis) + 1 - first;
    return axis == 0 ? CellBox{first, box.y, count, box.height} : CellBox{box.x, first, box.width, count};
  }

  /// Calls `on_line(j)(entry, i)` for the cells of a tile, and so many beyond each of its cut ends.
  template <class OnLine>
  KOKKOS_FORCEINLINE_FUNCTION void for_tile(const TileBox& place, int halo, const OnLine& on_line) const {
    const CellBox box = halo > 0 ? widened(place.box, place.axis, halo) : place.box;
    for_box(team_, box, launch_.grid.nx, [=, before = box.x - place.box.x](int j) {
      return [=, body = on_line(j), first = (j - place.box.y) * place.y_step()](int offset, int i) {
        body(first + (before + offset) * place.x_step<Real>(), i);
      };
    });
  }

  KOKKOS_FORCEINLINE_FUNCTION void take_tile(const TileBox& place, const Table<Real>& workspace) const {
    const int axis = place.axis;
    // On a CPU, cell 0 starts a cache line.
    constexpr int alignment = cell_padding<Real>;
    const int lead = (most_ghosts * place.lines() + alignment - 1) / alignment * alignment;
    Tile<Law> tile(value_of(axes_, axis), {place.cells(), place.lines()}, workspace.shifted(lead),
                   axis == 0 ? place.box.y : place.box.x);
    const int first = axis == 0 ? place.box.x : place.box.y + launch_.grid.first_line;
    const bool periodic = tile.left == EndKind::periodic;
    if (periodic || first > 0) tile.left = EndKind::cut;
    if (periodic || first + place.cells() < launch_.grid.cells_along(axis)) tile.right = EndKind::cut;

    StepSize<Real> step{launch_.duration,
                        static_cast<Real>(axis == 0 ? launch_.ratios[0] : launch_.ratios[1]), 0, 0};
    if (!is_lean<Law> && launch_.level_speeds.exists() && !is_in(StagePass::speeds))
      step.level_speed = static_cast<Real>(item_of(launch_.level_speeds, item_)[0][axis]);
    const StepMethod& method = launch_.method;
    const Stage<Tile<Law>> stage{
        team_, method, tile, tile.state, step, launch_.time + static_cast<double>(item_) * launch_.interval};
    load(place, tile, stage);
    find_face_states(stage, method.measures_speed);
    if (is_in(StagePass::speeds)) {
      const double speed = level_speed(stage);
      team_.once([&] { Kokkos::atomic_fetch_max(&item_of(launch_.level_speeds, item_)[0][axis], speed); });
      return;
    }
    if (method.measures_speed) report_peak_speed(tile, axis);
    find_fluxes(stage);
    if constexpr (can_be_dry<Law> && has_units<Law>) {
      if (tile.member.has_void) close_dry_faces(stage);
    }
    if constexpr (has_keeps<Law> && !is_lean<Law>) {
      if (is_in(StagePass::repair)) limit(place, stage);
    }
    if (tile.terms.any_is_active()) {
      conclude<true>(place, stage);
    } else {
      conclude<false>(place, stage);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void load(const TileBox& place, Tile<Law>& tile,
                                        const Stage<Tile<Law>>& stage) const {
    for_tile(place, launch_.method.ghosts,
             [band = Band<Real>(launch_.state, item_, launch_.grid), state = tile.state,
              axis = place.axis](int j) {
               return [state, line = Line(band.line(j), axis)](int entry, int i) {
                 state.store(entry, line(i));
               };
             });
    if (launch_.method.measures_speed)
      team_.for_padded_cells(tile.along.bordered(), [peaks = tile.peak_speeds()](int k) { peaks[k] = 0; });
    TermsOf<Law>::for_active(tile.terms, [&](auto& term, TermRows first) {
      if (place.axis == 0 && !term.is_sided) return;
      const TermSite<Tile<Law>> site{stage, first.workspace};
      for (int row = 0; row < term.profile_rows; ++row) {
        for_tile(place, term.is_sided ? most_ghosts : 0,
                 [band = Band<Real>(launch_.profiles, 0, launch_.grid), own = site.row(row),
                  k = first.profiles + row](int j) {
                   return [own, line = band.line(j)[k]](int entry, int i) { own[entry] = line[i]; };
                 });
        if (term.is_sided) fill_scalar_ghosts(team_, tile, site.row(row), most_ghosts);
      }
      term.prepare(site);
    });
  }

  /// Between two dry cells the flux is not a number. The limiter would find that it is 0, but face by face,
  /// and much of a plane may be dry.
  KOKKOS_FORCEINLINE_FUNCTION void close_dry_faces(const Stage<Tile<Law>>& stage) const {
    const Tile<Law>& tile = stage.tile;
    const int stride = tile.along.stride();
    const int first = tile.continues_past(0) ? stride : 0;
    const int count = tile.along.faces() - first - (tile.continues_past(1) ? stride : 0);
    for (int field = 0; field < (tile.has_sides() ? 3 : 1); ++field) {
      const auto fluxes =
          (field == 0 ? tile.right_faces : (field == 1 ? tile.for_left() : tile.for_right())).shifted(first);
      team_.for_cells(count, [fluxes, stride, depth = stage.state[0].shifted(first)](int f) {
        fluxes.store(f, choose(larger(depth[f - stride], depth[f]) <= Law::dry_depth, U{}, fluxes(f)));
      });
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void report_peak_speed(const Tile<Law>& tile, int axis) const {
    double& record = item_of(launch_.peak_speeds, team_.slot())[0][axis];
    const Row<Real> owned = tile.peak_speeds().shifted(tile.along.stride());
    // A test costs a GPU far less than a reduction does.
    if (Team<Real>::has_team_threads &&
        !team_.any_cell(tile.along.entries(),
                        [owned, known = static_cast<Real>(record)](int i) { return owned[i] > known; }))
      return;
    const Real peak = team_.max_over_cells(tile.along.entries(), [=](int i) { return owned[i]; });
    team_.once([&] {
      if (double{peak} > record) record = peak;
    });
  }

  /// Along x, leaves the differences of the fluxes for the pass along y, which ends the stage. On square
  /// cells the two axes then round alike.
  template <bool HasTerms>
  KOKKOS_FORCEINLINE_FUNCTION void conclude(const TileBox& place, const Stage<Tile<Law>>& stage) const {
    const Tile<Law>& tile = stage.tile;
    constexpr bool has_sides = HasTerms && Tile<Law>::can_have_sides;
    const auto outflow = [fluxes = tile.right_faces,
                          for_left = has_sides ? tile.for_left() : tile.right_faces,
                          for_right = has_sides ? tile.for_right() : tile.right_faces,
                          stride = tile.along.stride()](int entry) {
      U difference = fluxes(entry + stride) - fluxes(entry);
      return has_sides ? difference + (for_left(entry + stride) - for_right(entry)) : difference;
    };
    const int nx = launch_.grid.nx;
    const Table<Real> to = item_as<Real>(launch_.to, item_);
    if (place.axis == 0) {
      for_tile(place, 0, [=, aspect = static_cast<Real>(launch_.aspect)](int j) {
        return [=, line = Line(to.shifted(j * nx), 0)](int entry, int i) {
          line.store(i, aspect * outflow(entry));
        };
      });
      return;
    }
    const auto forward_euler = [outflow, state = tile.state, ratio = stage.step.ratio](int entry,
                                                                                       const U& along_x) {
      return state(entry) - ratio * (along_x + outflow(entry));
    };
    const auto stepped = tile.left_faces;
    if constexpr (HasTerms) {
      for_tile(place, 0, [=](int j) {
        return [=, line = Line(to.shifted(j * nx), 1)](int entry, int i) {
          stepped.store(entry, forward_euler(entry, line(i)));
        };
      });
      for_terms(stage, [&](const auto& term, const auto& site) { term.add_to_cells(site, stepped); });
    }
    const bool has_marks = has_keeps<Law> && launch_.marks.own.exists() && is_in(StagePass::update);
    const Row<SuspectMark> marks =
        has_marks ? item_as<SuspectMark>(launch_.marks.own, item_)[0] : Row<SuspectMark>();
    // Bytes in a CPU's loop would stretch its vectors over several registers.
    constexpr bool marks_at_once = Team<Real>::has_team_threads;
    for_tile(place, 0,
             [=, law = tile.law, state = tile.state, suspects = tile.marks(),
              start = item_as<Real>(launch_.start, item_),
              weight = static_cast<Real>(launch_.start_weight)](int j) {
               return [=, line = Line(to.shifted(j * nx), 1), first = Line(start.shifted(j * nx), 1)](
                          int entry, int i) {
                 const U next = HasTerms ? stepped(entry) : forward_euler(entry, line(i));
                 const bool suspect = has_keeps<Law> && is_suspect(law, state(entry), next);
                 if (!marks_at_once) suspects[entry] = suspect ? Real(1) : Real(0);
                 if (marks_at_once && has_marks) marks[j * nx + i] = suspect ? 1 : 0;
                 line.store(i, next + weight * (first(i) - next));
               };
             });
    if (marks_at_once || !has_marks) return;
    for_tile(place, 0, [nx, suspects = tile.marks(), marks](int j) {
      return [suspects, line = marks.shifted(j * nx)](int entry, int i) {
        line[i] = suspects[entry] > 0 ? 1 : 0;
      };
    });
  }

  KOKKOS_FORCEINLINE_FUNCTION bool is_near_mark(const CellBox& box) const {
    const CellBox around = widened(widened(box, 0, limiter_reach), 1, limiter_reach);
    const Band<SuspectMark> marks(launch_.marks, item_, launch_.grid);
    return any_in_box(team_, around, launch_.grid.nx, [&](int j) { return marks.line(j)[0]; });
  }

  /// A cell's update is a mean of two updates along one axis each, with longer steps. The weights are the
  /// axes' shares of its CFL number, so that each of the two has that whole number, and the first-order flux
  /// keeps both physical.
  KOKKOS_FORCEINLINE_FUNCTION void limit(const TileBox& place, const Stage<Tile<Law>>& stage) const {
    if (!is_near_mark(place.box)) return;
    const Band<SuspectMark> marks(launch_.marks, item_, launch_.grid);
    const Band<Real> states(launch_.state, item_, launch_.grid);
    const auto column = [&](int i) { return wrapped(within_plane(i, 0), launch_.grid.nx); };
    const auto is_marked = [&](int i, int j) { return marks.line(within_plane(j, 1))[0][column(i)] != 0; };
    const auto borders_mark = [&](int entry) {
      const auto [i, j] = place.cell_of(entry);
      const int nx = launch_.grid.nx;
      if (i > 0 && i < nx - 1 && j > 0 && j < launch_.grid.lines - 1) {
        const Row<SuspectMark> near = marks.own[0].shifted(j * nx + i);
        return (near[-nx] | near[-1] | near[0] | near[1] | near[nx]) != 0;
      }
      return is_marked(i, j) || is_marked(i - 1, j) || is_marked(i + 1, j) || is_marked(i, j - 1) ||
             is_marked(i, j + 1);
    };
    const auto ratio_at = [&](int entry) {
      constexpr Real least_share = Real(1e-3);
      const TileBox::Cell cell = place.cell_of(entry);
      Real own = 0;
      Real other = 0;
      CHRONOFLUX_KEEP_ROLLED
      for (int neighbour = 0; neighbour < 6; ++neighbour) {
        const int axis = neighbour % 2;
        const int offset = neighbour / 2 - 1;
        const Line line(states.line(within_plane(cell.j + offset * axis, 1)), axis);
        const Real cfl = static_cast<Real>(axis == 0 ? launch_.ratios[0] : launch_.ratios[1]) *
                         value_of(axes_, axis).law.max_speed(line(column(cell.i + offset * (1 - axis))));
        own = axis == place.axis ? larger(own, cfl) : own;
        other = axis == place.axis ? other : larger(other, cfl);
      }
      return stage.step.ratio / larger(least_share, own / (own + other));
    };
    limit_fluxes(
        stage, [&](int f) { return borders_mark(f) || borders_mark(f - place.lines()); }, ratio_at);
  }

  const Team<Real>& team_;
  const StageLaunch& launch_;
  const Block<Member<Law>>& axes_;
  int item_;
};

}  // namespace chronoflux
