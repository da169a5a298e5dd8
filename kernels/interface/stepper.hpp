#pragma once

#include <cstdint>
#include <initializer_list>

#include "kernels/interface/rows.hpp"
#include "kernels/interface/scheme.hpp"

namespace chronoflux {

/// Several rows for each chunk: chunk n's start at row `n * per_chunk`.
struct ChunkRows {
  Rows rows;
  std::int64_t per_chunk = 0;
};

/// One batch of independent time chunks. Every `Rows` but `from` is optional. What a batch writes must not
/// be what it reads, except that `to` may be `subtract_from`, and with no steps also `from`.
struct Advance {
  Rows from;
  Rows to;
  std::int64_t chunks = 1;
  std::int64_t steps = 1;
  std::int64_t last_steps = -1;   ///< Of the last chunk, if not negative.
  const int* steps_of = nullptr;  ///< In the kernels' memory: each chunk's own count, at most `steps`.
  double step_share = 1;          ///< Of the stepper's step size.

  /// Added before the first step, and after each step. With positivity on, a cell takes only as much of
  /// these as leaves it physical.
  Rows nudge;
  ChunkRows forcing;

  /// Receives the state after steps `trail_every`, `2 * trail_every`, and so on.
  ChunkRows trail;
  int trail_every = 1;

  /// Makes `to` receive this minus the result.
  Rows subtract_from;

  /// In the kernels' memory: each chunk's entry is raised to the largest wave speed that it stepped from.
  double* chunk_peaks = nullptr;

  /// The same batch for the chunks from `first` up to `end`.
  Advance part(std::int64_t first, std::int64_t end) const {
    Advance cut = *this;
    cut.chunks = end - first;
    if (end < chunks) cut.last_steps = -1;
    if (steps_of != nullptr) cut.steps_of += first;
    if (chunk_peaks != nullptr) cut.chunk_peaks += first;
    for (Rows* rows : {&cut.from, &cut.to, &cut.nudge, &cut.subtract_from}) *rows = rows->from(first);
    for (ChunkRows* each : {&cut.forcing, &cut.trail}) each->rows = each->rows.from(first * each->per_chunk);
    return cut;
  }
};

/// Advances batches of time chunks. Launches are queued in order, on one execution space instance.
class Stepper {
 public:
  virtual ~Stepper() = default;
  virtual void advance(const Advance& batch) = 0;
  /// The largest wave speed in any state that was stepped from since the last call, for a span of 1.
  /// Skips NaN.
  virtual double take_peak_speed() = 0;
};

/// The order to which one long step of classic Lax-Friedrichs imitates the fine steps that it spans.
enum class Matching { none, zeroth, first };

struct StepperSettings {
  Scheme scheme;
  int cells = 0;              ///< May be fewer than the problem has; at least `fewest_cells(scheme)`.
  double fine_step_size = 0;  ///< One step lasts `span` times this.
  std::int64_t span = 1;
  Matching matching = Matching::none;
};

/// Ghost cells are copies of real ones, so a grid needs as many as a stencil reaches past its end.
inline int fewest_cells(const Scheme& scheme) { return scheme.order > 3 ? (scheme.order + 1) / 2 : 2; }

}  // namespace chronoflux
