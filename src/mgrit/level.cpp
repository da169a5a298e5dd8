#include "mgrit/level.hpp"

#include <algorithm>
#include <utility>

namespace chronoflux {

void advance_chunks(Level& level, const Batch& batch, Neighbours& neighbours, StepCount& count) {
  const std::int64_t steps = batch.clock.steps;
  const std::int64_t last_steps = batch.last_steps >= 0 ? batch.last_steps : steps;
  if (batch.items > 0) {
    const double each = level.charge_per_step(batch);
    count.parallel(level.grid_share * (each * static_cast<double>((batch.items - 1) * steps + last_steps) +
                                       level.item_charge * static_cast<double>(batch.items)),
                   each * static_cast<double>(batch.items > 1 ? std::max(steps, last_steps) : last_steps) +
                       level.item_charge);
  }
  const bool exchanges = std::exchange(level.ghost_is_stale, false);
  if (exchanges) {
    neighbours.start_receive(level.nodes);
    neighbours.send(level.c_points().from(level.chunks));
  }
  if (!exchanges || !neighbours.has_left()) {
    level.stepper->advance(batch);
    return;
  }
  level.stepper->advance(batch.part({1, batch.items}));
  neighbours.finish_receive();
  level.stepper->advance(batch.part({0, 1}));
}

void add_corrections(Level& level, Rows points, Rows corrections, StepCount& count) {
  // With the two passes that formed them.
  const double each = level.item_charge + 3 * level.pass_charge;
  count.parallel(level.grid_share * each * static_cast<double>(points.items()), each);
  Batch batch;
  batch.from = points;
  batch.to = points;
  batch.correction = corrections;
  batch.items = points.items();
  batch.clock.steps = 0;
  level.stepper->advance(batch);
}

}  // namespace chronoflux
