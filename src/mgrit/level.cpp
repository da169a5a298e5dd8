#include "mgrit/level.hpp"

#include <algorithm>
#include <utility>

namespace chronoflux {

void advance_chunks(Level& level, const Advance& batch, Neighbours& neighbours, StepCount& count) {
  const std::int64_t last_steps = batch.last_steps >= 0 ? batch.last_steps : batch.steps;
  if (batch.chunks > 0) {
    count.parallel(level.step_work * static_cast<double>((batch.chunks - 1) * batch.steps + last_steps),
                   static_cast<double>(batch.chunks > 1 ? std::max(batch.steps, last_steps) : last_steps));
  }
  const bool exchanges = std::exchange(level.ghost_is_stale, false);
  if (exchanges) {
    neighbours.start_receive(level.nodes[0], level.width);
    neighbours.send(level.c_points().from(level.chunks).data, level.width);
  }
  if (!exchanges || !neighbours.has_left()) {
    level.stepper->advance(batch);
    return;
  }
  level.stepper->advance(batch.part(1, batch.chunks));
  neighbours.finish_receive();
  level.stepper->advance(batch.part(0, 1));
}

void add_corrections(Level& level, Rows points, Rows corrections) {
  Advance batch;
  batch.from = points;
  batch.to = points;
  batch.nudge = corrections;
  batch.chunks = level.chunks;
  batch.steps = 0;
  level.stepper->advance(batch);
}

}  // namespace chronoflux
