#pragma once

#include <cstdint>
#include <initializer_list>

#include "kernels/interface/block.hpp"
#include "kernels/interface/scheme.hpp"

namespace chronoflux {

/// When one item of a batch starts, and how it goes on.
struct Clock {
  double time = 0;
  std::int64_t steps = 1;
  double step_size = 0;  ///< 0 for the stepper's own.
  /// Below 1 for the short step to an output time, which keeps the whole step's dissipation.
  double step_share = 1;
};

/// Several rows for each item: item n's start at row `n * per_item`.
struct ItemRows {
  Rows rows;
  std::int64_t per_item = 0;
};

/// Independent items that advance in one launch: time chunks, short steps, or other problems of the same
/// shape. Every block but `from` is optional. What a batch writes must not be what it reads, except that `to`
/// may be `subtract_from`, and with no steps also `from`.
struct Batch {
  Rows from;
  Rows to;
  std::int64_t items = 1;

  /// Item n has this clock, `n * interval` later.
  Clock clock;
  double interval = 0;
  std::int64_t last_steps = -1;  ///< Of the last item, if not negative.
  /// Or else its own. Its time then counts from `clock.time`, and it takes at most `clock.steps` steps.
  Block<Clock> clocks;
  /// Which of the stepper's problems each item belongs to, with its constants and boundary values.
  Block<int> members;
  /// The row of `from` that each item starts from, if that is not its own.
  Block<int> sources;

  /// Added before the first step, and after each step: MGRIT's g. With positivity on, a cell takes only as
  /// much of these as leaves it physical.
  Rows correction;
  ItemRows forcing;

  /// Receives the state after steps `sample_every`, `2 * sample_every`, and so on.
  ItemRows samples;
  int sample_every = 1;

  /// Makes `to` receive this minus the result.
  Rows subtract_from;

  /// Each item's entry is raised to the largest wave speed that it stepped from.
  Block<double> peak_speeds;

  /// Lets a stepper use `from` in place of memory of its own.
  bool may_overwrite_from = false;

  /// The same batch for some of its items.
  Batch part(Range range) const {
    Batch cut = *this;
    cut.items = range.size();
    if (range.end < items) cut.last_steps = -1;
    if (!clocks.exists()) cut.clock.time += static_cast<double>(range.first) * interval;
    cut.clocks = clocks.from(range.first);
    cut.members = members.from(range.first);
    cut.peak_speeds = peak_speeds.from(range.first);
    cut.sources = sources.from(range.first);
    if (!sources.exists()) cut.from = from.from(range.first);
    for (Rows* rows : {&cut.to, &cut.correction, &cut.subtract_from}) *rows = rows->from(range.first);
    for (ItemRows* each : {&cut.forcing, &cut.samples})
      each->rows = each->rows.from(range.first * each->per_item);
    return cut;
  }
};

/// Advances batches. Launches are queued in order, in the space of the model that made it.
class Stepper {
 public:
  virtual ~Stepper() = default;
  virtual void advance(const Batch& batch) = 0;
  /// The largest wave speed in any state that was stepped from since it was last forgotten, if the stepper
  /// measures that. Skips NaN, and waits. In a plane it is the joint speed, and all calls are collective
  /// among its peers.
  virtual double peak_speed() = 0;
  virtual void forget_peak_speed() = 0;
  double take_peak_speed() {
    const double speed = peak_speed();
    forget_peak_speed();
    return speed;
  }
};

/// The order to which one long step of classic Lax-Friedrichs imitates the fine steps that it spans.
enum class Matching { none, zeroth, first };

struct StepperSettings {
  Scheme scheme;
  int cells = 0;  ///< Along x. May be fewer than the problem has; at least `fewest_cells(scheme)`.
  double fine_step_size = 0;  ///< One step lasts `span` times this.
  std::int64_t span = 1;
  Matching matching = Matching::none;
  /// A stepper that will get only small batches can do with less memory. 0 for batches of any size.
  std::int64_t most_items = 0;
  bool measures_speed = false;  ///< Also with a span above 1.

  double step_size() const { return fine_step_size * static_cast<double>(span); }
};

inline StepperSettings for_one_item(StepperSettings settings) {
  settings.most_items = 1;
  return settings;
}

/// Ghost cells are copies of real ones, so a grid needs as many as a stencil reaches past its end.
inline int fewest_cells(const Scheme& scheme) { return scheme.order > 3 ? (scheme.order + 1) / 2 : 2; }

}  // namespace chronoflux
