#pragma once

// The linear maps that carry the running sum of an error along characteristics. Free of Kokkos.

#include <cstdint>
#include <memory>
#include <vector>

#include "kernels/interface/equation_info.hpp"
#include "kernels/interface/space.hpp"
#include "kernels/interface/waves.hpp"

namespace chronoflux {

/// Values kept for one variable or family at all faces, with padding that keeps rows aligned.
inline int face_pitch(const Line& line) { return (line.cells + 16) / 16 * 16; }
/// Of so many items with `rows` rows of faces for each variable or family.
inline Extents face_extents(const Line& line, std::int64_t items, int rows = 1) {
  return {items, rows * line.components, face_pitch(line)};
}

/// A table has one row of weights for each fraction 0, 1/16, ... 1 of a cell.
inline constexpr int table_fractions = 16;
/// A slow wave is hardly damped, so its errors last, and each such shift needs weights of its own.
inline constexpr int exact_shifts = 32;
/// Taps come in blocks of this many.
inline constexpr int tap_block = 8;

/// How the weights that stand for `steps` fine steps are laid out: [damping][bin][fraction][tap].
struct TableShape {
  std::int64_t steps = 0;
  int taps = 0;
  int farthest = 0;   ///< Whole shifts lie in [-farthest, farthest).
  int bin_width = 1;  ///< Beyond `exact_shifts`, so many neighbouring whole shifts share their weights.
  int bins = 0;       ///< Odd, with no shift in the middle.
  Dissipation dissipation = Dissipation::own_speed;
  /// For a flux that damps a wave by another's speed. Damping n is at least that of a wave whose CFL number
  /// is n times the step.
  int dampings = 1;
  double damping_step = 1;

  std::int64_t size() const { return std::int64_t{dampings} * bins * (table_fractions + 1) * taps; }
};

/// For each family: the first tap's face, and the row of the table.
inline constexpr int place_rows = 2;
/// For each family: the share of the table's next row, and four weights of the filter.
inline constexpr int factor_rows = 5;

/// A batch of maps, one for each item of the blocks.
struct Maps {
  TableShape shape;
  Rows table;            ///< One row that all share.
  Rows shifts;           ///< For each family, from each face to where its characteristic started.
  Block<int> places;     ///< `place_rows` for each family.
  Block<float> factors;  ///< `factor_rows` for each family.
  Block<float> bases;    ///< As BasisBatch has them; none for a scalar law.
  Block<float> drags;    ///< A row of faces for each `DragRow`; none without friction.

  Maps part(Range range) const {
    Maps cut = *this;
    cut.shifts = shifts.part(range);
    cut.places = places.part(range);
    cut.factors = factors.part(range);
    cut.bases = bases.part(range);
    cut.drags = drags.part(range);
    return cut;
  }
};

/// Follows characteristics back through chunks, whose speeds were kept at steps 0, `every`, ... and `steps`.
struct Trace {
  Range chunks;
  Rows speeds;  ///< In cells per step, `samples` rows for each chunk.
  std::int64_t samples = 0;
  int every = 1;
  std::int64_t steps = 0;
  std::int64_t early_steps = 0;  ///< A multiple of `every`, or `steps`.
  Rows shifts;
  Rows early_shifts;  ///< For the first `early_steps` alone. If those are all, it may be `shifts`.
};

void trace_chunks(const Space& space, const Line& line, const Trace& trace);
/// Joins each `length` rows of `shifts` into one row of `joined`. With `continues`, that holds the shifts of
/// the maps that come after these.
void join_shifts(const Space& space, const Line& line, Rows joined, Rows shifts, std::int64_t length,
                 bool continues = false);

/// When the sums in a shock are smoothed. The defaults were tuned for few iterations, mostly on the three
/// problems of the table in docs/characteristic.md.
struct ShockFilter {
  double onset = 1.05;  ///< It starts where a map presses so many cells into one,
  double range = 0.4;   ///< and is at full strength with so many more.
  /// For each cell that a wave travels through rough data, where WENO damps it more than the table does. Only
  /// for the families between the outer two, which form no shocks to swallow ripples.
  double ripple_damping = 0.03;
  double flat_jump = 1;             ///< Jumps below this say nothing of a shock's shape.
  bool limits_short_waves = false;  ///< Of the finished correction.
};

/// What else the places and factors of maps depend on, besides their shifts and bases.
struct Surroundings {
  Rows ends;                  ///< The state at which each map ends.
  Block<double> peak_speeds;  ///< One for each map.
  double ratio = 0;           ///< Δt / Δx
  ShockFilter filter;
};

void finish_maps(const Space& space, const Line& line, const Maps& maps, const Surroundings& surroundings);

/// Shallow water's friction and slope, as they act on an error over a map's time.
struct Drag {
  Rows factors;  ///< For each cell, k in dq/dt = -k |q| q / h^power, times that time.
  Rows pulls;    ///< For each cell, -g z_x times that time.
  double power = 2;
  double gravity = 0;
  double ratio = 0;  ///< That time over Δx.
};

/// Friction turns each wave into the other, at all times along the way. So each keeps only a share of its
/// amplitude, and the rest is spread over a stretch between their feet. A map has these rows for that.
enum DragRow {
  kept_of_slow_wave,
  kept_of_fast_wave,
  spread_from,  ///< These two are the ends of the stretch, in cells from the face.
  spread_to,
  lag_of_depth,  ///< The cells that the stretch's mean error in h, and in q, moves water beyond that.
  lag_of_discharge,
  discharge_from_depth,  ///< The error in q that those two leave.
  discharge_from_discharge,
  drag_rows
};

void find_drags(const Space& space, const Maps& maps, Rows start, Rows end, const Drag& drag);

/// Runs of the recurrence E[n + 1] = map[n] E[n] + sources[n]. Run r covers what `range` has of the maps from
/// `r * length` up to the next run's. Runs are independent. The rows are optional.
struct Sweep {
  Maps maps;
  Range range;
  std::int64_t length = 1;
  Rows sources;
  bool filters_sources = false;
  Rows entering;  ///< For each run; zero if absent.
  Rows errors;    ///< Receives each E[n].
  Rows leaving;   ///< Receives what each run ends with.
};

/// Each row of `sums` is the running sum of a - b, from 0 at the first face.
void sum_differences(const Space& space, Rows sums, Rows a, Rows b);

/// The kernels that apply maps, with their workspace.
class Transport {
 public:
  /// `reach` is the largest of the maps', and `most_rows` the longest range's length.
  Transport(const Space& space, const Line& line, const std::vector<double>& wall_signs, int reach,
            std::int64_t most_rows);
  ~Transport();
  Transport(const Transport&) = delete;
  Transport& operator=(const Transport&) = delete;

  static std::int64_t bytes(const Space& space, const Line& line, int reach, std::int64_t most_rows);

  void sweep(const Sweep& sweep) const;
  /// changes[n] is the change of each cell that map[n] errors[n] stands for.
  void carry(Rows changes, const Maps& maps, Rows errors) const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace chronoflux
