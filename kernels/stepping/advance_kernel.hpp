#pragma once

#include "kernels/stepping/batched_stepper.hpp"
#include "kernels/stepping/matched_step.hpp"
#include "kernels/stepping/runge_kutta_step.hpp"

namespace chronoflux {

/// Where a tile lies in its time level.
struct TilePlace {
  int level_cells;
  int first;  ///< The level's cell that is the tile's cell 0; negative where a periodic halo wraps.
  int cells;
  int owned_first;  ///< Within the tile.
  int owned_cells;

  /// Copies one variable of a time level into the tile, adding `base` if that is not null.
  KOKKOS_INLINE_FUNCTION void load(const Team& team, double* tile, const double* level,
                                   const double* base) const {
    for (int done = 0; done < cells;) {
      const int position = first + done;
      const int start = position + (position < 0 ? level_cells : (position < level_cells ? 0 : -level_cells));
      const int count = cells - done < level_cells - start ? cells - done : level_cells - start;
      double* const out = tile + done;
      const double* const in = level + start;
      if (base == nullptr) {
        team.for_cells(count, [=](int i) { out[i] = in[i]; });
      } else {
        team.for_cells(count, [=, before = base + done](int i) { out[i] = before[i] + in[i]; });
      }
      done += count;
    }
  }

  /// Copies the owned cells of one variable out, subtracting them from `minuend` if that is not null.
  KOKKOS_INLINE_FUNCTION void store(const Team& team, double* level, const double* tile,
                                    const double* minuend) const {
    double* const out = level + first + owned_first;
    const double* const in = tile + owned_first;
    if (minuend == nullptr) {
      team.for_cells(owned_cells, [=](int i) { out[i] = in[i]; });
    } else {
      team.for_cells(owned_cells,
                     [=, whole = minuend + first + owned_first](int i) { out[i] = whole[i] - in[i]; });
    }
  }
};

KOKKOS_INLINE_FUNCTION TilePlace place_tile(const LaunchShape& shape, int cells, std::int64_t tile,
                                            bool periodic) {
  const auto begin = static_cast<int>(tile * cells / shape.tiles);
  const auto end = static_cast<int>((tile + 1) * cells / shape.tiles);
  const int before = periodic || shape.halo < begin ? shape.halo : begin;
  const int after = periodic || shape.halo < cells - end ? shape.halo : cells - end;
  return {cells, begin - before, before + (end - begin) + after, before, end - begin};
}

/// Takes one tile of one chunk through a launch's steps, in the team's workspace.
template <class Law>
struct AdvanceKernel {
  static constexpr int D = Law::components;

  Law law;
  Ends<D> ends;
  SmoothnessTable<D> smoothness;
  StepLaunch part;

  KOKKOS_FUNCTION void operator()(const Team& team, std::int64_t item, double* workspace) const {
    const Advance& batch = part.batch;
    const std::int64_t local_chunk = item / part.shape.tiles;
    const std::int64_t chunk = part.first_chunk + local_chunk;
    const std::int64_t steps = steps_of(chunk);
    const bool starts = part.first_step == 0;
    if (!starts && steps <= part.first_step) return;

    const TilePlace place =
        place_tile(part.shape, part.cells, item % part.shape.tiles, ends.left == Boundary::periodic);
    Tile<D> tile = prepare_tile(team, place, workspace);
    load(team, place, tile.state, starts ? row_of(batch.from, chunk) : row_of(part.carried_in, local_chunk),
         nullptr);
    if (starts && batch.nudge.data != nullptr) correct(team, place, tile, row_of(batch.nudge, chunk));

    const std::int64_t end = steps < part.end_step ? steps : part.end_step;
    for (std::int64_t step = part.first_step; step < end; ++step) {
      if (part.method.matching == Matching::none) {
        runge_kutta_step(team, law, part.method, tile, rows_after(chunk, step, step + 1 == steps));
      } else {
        matched_step(team, law, part.method, tile);
      }
      if (batch.forcing.rows.data != nullptr) {
        correct(team, place, tile, row_of(batch.forcing.rows, chunk * batch.forcing.per_chunk + step));
      }
      if (batch.trail.rows.data != nullptr && (step + 1) % batch.trail_every == 0) {
        store(team, place, row_of(batch.trail.rows, chunk * batch.trail.per_chunk + step / batch.trail_every),
              tile.state, nullptr);
      }
    }

    if (end < steps) {
      store(team, place, row_of(part.carried_out, local_chunk), tile.state, nullptr);
    } else if (batch.to.data != nullptr) {
      const bool subtracts = batch.subtract_from.data != nullptr;
      store(team, place, row_of(batch.to, chunk), tile.state,
            subtracts ? row_of(batch.subtract_from, chunk) : nullptr);
    }
    if (part.method.span == 1) report_peak_speed(team, place, tile, chunk);
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION std::int64_t steps_of(std::int64_t chunk) const {
    const Advance& batch = part.batch;
    if (batch.steps_of != nullptr) return batch.steps_of[chunk];
    return batch.last_steps >= 0 && chunk == batch.chunks - 1 ? batch.last_steps : batch.steps;
  }

  KOKKOS_FORCEINLINE_FUNCTION Lookahead rows_after(std::int64_t chunk, std::int64_t step, bool last) const {
    const Advance& batch = part.batch;
    Lookahead ahead;
    if (!on_host || part.shape.tiles > 1) return ahead;
    const auto row = [](const Rows& rows, std::int64_t index) {
      return rows.data != nullptr ? row_of(rows, index) : nullptr;
    };
    ahead.per_stage = std::int64_t{D} * part.cells / part.method.integrator.stages;
    ahead.operand = row(batch.forcing.rows, chunk * batch.forcing.per_chunk + step);
    if (batch.trail_every == 1) ahead.output = row(batch.trail.rows, chunk * batch.trail.per_chunk + step);
    if (!last) return ahead;
    if (chunk + 1 < batch.chunks) ahead.input = row(batch.from, chunk + 1);
    if (ahead.operand == nullptr) ahead.operand = row(batch.subtract_from, chunk);
    if (ahead.output == nullptr) ahead.output = row(batch.to, chunk);
    return ahead;
  }

  KOKKOS_FORCEINLINE_FUNCTION Tile<D> prepare_tile(const Team& team, const TilePlace& place,
                                                   double* workspace) const {
    Tile<D> tile = lay_out_tile<D>(workspace, part.shape.pitch, part.bed != nullptr);
    tile.cells = place.cells;
    tile.ends = ends;
    tile.smoothness = smoothness;
    // What lies beyond a cut is unknown. Any guess will do, as its effect stays within the halo.
    const bool wraps = ends.left == Boundary::periodic && part.shape.tiles > 1;
    if (wraps || place.first > 0) {
      tile.ends.left = Boundary::outflow;
      tile.ends.left_is_far_field = false;
    }
    if (wraps || place.first + place.cells < part.cells) {
      tile.ends.right = Boundary::outflow;
      tile.ends.right_is_far_field = false;
    }
    if (part.method.span == 1)
      team.for_padded_cells(tile.cells + 2, [peaks = tile.peak_speeds](int k) { peaks[k] = 0; });
    if constexpr (has_bed<Law>) {
      if (part.bed != nullptr) {
        place.load(team, tile.bed.cells, part.bed, nullptr);
        reconstruct_bed<Law>(team, part.method, smoothness.of[0], tile);
      }
    }
    return tile;
  }

  KOKKOS_FORCEINLINE_FUNCTION void load(const Team& team, const TilePlace& place, const Field<D>& field,
                                        const double* row, const Field<D>* base) const {
    for (int k = 0; k < D; ++k) {
      place.load(team, field.variable(k), row + std::int64_t{k} * part.cells,
                 base != nullptr ? base->variable(k) : nullptr);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void store(const Team& team, const TilePlace& place, double* row,
                                         const Field<D>& field, const double* minuend) const {
    for (int k = 0; k < D; ++k) {
      const std::int64_t offset = std::int64_t{k} * part.cells;
      place.store(team, row + offset, field.variable(k), minuend != nullptr ? minuend + offset : nullptr);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void correct(const Team& team, const TilePlace& place, Tile<D>& tile,
                                           const double* correction) const {
    load(team, place, tile.stage, correction, &tile.state);
    if constexpr (has_keeps<Law>) {
      if (part.method.positivity) limit_correction(team, law, tile, part.method.fine_ratio);
    }
    exchange(tile.state, tile.stage);
  }

  KOKKOS_FORCEINLINE_FUNCTION void report_peak_speed(const Team& team, const TilePlace& place,
                                                     const Tile<D>& tile, std::int64_t chunk) const {
    const double* const owned = tile.peak_speeds + 1 + place.owned_first;
    const double peak = team.max_over_cells(place.owned_cells, [=](int i) { return owned[i]; });
    // Writing only a new record keeps the slots' cache line from bouncing between cores.
    team.once([slot = part.peak_speeds + team.slot(), peaks = part.batch.chunk_peaks, chunk, peak] {
      if (peak > *slot) *slot = peak;
      if (peaks != nullptr) Kokkos::atomic_fetch_max(peaks + chunk, peak);
    });
  }
};

template <class Law>
class LawStepper final : public BatchedStepper {
 public:
  LawStepper(const Law& law, const Problem& problem, const StepperSettings& settings, const std::string& name)
      : BatchedStepper(problem, settings, name), law_(law) {
    ends_.left = problem.left;
    ends_.right = problem.right;
    std::copy_n(problem.edge_state(Side::left, settings.cells).begin(), Law::components,
                ends_.left_inflow.values);
    std::copy_n(problem.edge_state(Side::right, settings.cells).begin(), Law::components,
                ends_.right_inflow.values);
    ends_.left_is_far_field = problem.faces_far_field(Side::left);
    ends_.right_is_far_field = problem.faces_far_field(Side::right);
    const Scheme& scheme = settings.scheme;
    std::copy_n(smoothness_of(problem, scheme, scheme.variables).begin(), Law::components, smoothness_.of);
  }

 private:
  void launch(const std::string& label, const TeamWorkspace& workspace,
              const StepLaunch& part) const override {
    launch_teams(label, part.chunks * part.shape.tiles, workspace,
                 AdvanceKernel<Law>{law_, ends_, smoothness_, part});
  }

  Law law_;
  Ends<Law::components> ends_{};
  SmoothnessTable<Law::components> smoothness_{};
};

}  // namespace chronoflux
