#pragma once

// A tile is the run of cells that one team steps: a whole time level, or a part of one with a halo.
//
//     ghosts | halo |        owned cells        | halo | ghosts
//            0                                         cells
//
// Face f lies left of cell f. Face values are stored one place up: entry k belongs to cell k - 1, so that
// face f has right_faces(f) on its left and left_faces(f + 1) on its right.

#include "kernels/interface/runge_kutta.hpp"
#include "kernels/interface/stepper.hpp"
#include "kernels/interface/survey.hpp"
#include "kernels/support/team.hpp"

namespace chronoflux {

/// Spare entries before a row's first cell, and after its last. They hold ghosts and padded loops' overrun.
inline constexpr int row_lead = 8;
inline constexpr int row_trail = 16;

/// How many rows a tile needs.
inline constexpr int rows_per_component = 4;
inline constexpr int common_rows = 2;
inline constexpr int bed_rows = 7;

/// A scheme as a kernel reads it.
struct StepMethod {
  int order;
  Weights weights;
  bool characteristic;
  double added_heat;     ///< For the eigenvectors of the reconstruction alone.
  double thinnest_film;  ///< That a slope accelerates in full at first order.
  int flux;              ///< Its place in `Fluxes`.
  RungeKutta integrator;
  bool positivity;
  Matching matching;
  std::int64_t span;
  int ghosts;
  double ratio;       ///< Δt / Δx of the step taken.
  double grid_speed;  ///< Δx / Δt of a whole step, even in a shorter one.
  double fine_ratio;  ///< Δt / Δx of a step on level 0.
};

template <int D>
struct Ends {
  Boundary left;
  Boundary right;
  State<D> left_inflow;
  State<D> right_inflow;
  bool left_is_far_field;  ///< The outflow end faces its inflow state from afar.
  bool right_is_far_field;
};

/// WENO's ε for each variable or wave family.
template <int D>
struct SmoothnessTable {
  Smoothness of[D];
};

/// The rows of shallow water over a bed; `cells` is null without one.
struct BedRows {
  double* cells;
  double* left_faces;
  double* right_faces;
  double* surface;
  double* push_on_left;   ///< What a face adds to the momentum flux that its left cell sees.
  double* push_on_right;  ///< The same for its right cell.
  double* ledges;         ///< 1 at the faces where the bed jumps, and otherwise 0.
  bool has_ledges;
  double thinnest_film;
};

template <int D>
struct Tile {
  int cells;
  Ends<D> ends;
  SmoothnessTable<D> smoothness;
  Field<D> state;
  Field<D> stage;
  Field<D> left_faces;   ///< Takes the next stage once the fluxes are known.
  Field<D> right_faces;  ///< Takes the fluxes.
  double* peak_speeds;   ///< Each cell's largest so far, stored like face values.
  double* suspects;
  BedRows bed;
};

template <int D>
KOKKOS_FORCEINLINE_FUNCTION void exchange(Field<D>& a, Field<D>& b) {
  double* const first = a.data;
  a.data = b.data;
  b.data = first;
}

template <int D>
KOKKOS_FORCEINLINE_FUNCTION Tile<D> lay_out_tile(double* workspace, std::int64_t pitch, bool with_bed) {
  const auto row = [=](int index) { return workspace + index * pitch + row_lead; };
  Tile<D> tile{};
  tile.state = {row(0), pitch};
  tile.stage = {row(D), pitch};
  tile.left_faces = {row(2 * D), pitch};
  tile.right_faces = {row(3 * D), pitch};
  constexpr int common = rows_per_component * D;
  tile.peak_speeds = row(common);
  tile.suspects = row(common + 1);
  if (with_bed) {
    constexpr int bed = common + common_rows;
    tile.bed = {row(bed),     row(bed + 1), row(bed + 2),
                row(bed + 3), row(bed + 4), row(bed + 5),
                row(bed + 6), false,        0};
  }
  return tile;
}

}  // namespace chronoflux
