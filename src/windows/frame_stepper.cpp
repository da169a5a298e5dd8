#include "windows/frame_stepper.hpp"

#include <algorithm>
#include <numeric>

namespace chronoflux {

FrameStepper::FrameStepper(const Setup& setup, FineStepping& stepping, std::int64_t frames)
    : setup_(setup),
      stepping_(stepping),
      before_(setup.space(), "frames::before",
              setup.model->problem().levels(frames_at_once(*setup.model, frames))),
      states_(setup.space(), "frames::states", before_.extents),
      device_clocks_(setup.space(), "frames::clocks", {2 * capacity()}),
      device_sources_(setup.space(), "frames::sources", {2 * capacity()}) {}

void FrameStepper::add_short_steps(const std::vector<Frame>& frames, const std::vector<int>& rows) {
  for (const Frame& frame : frames) {
    Clock& clock = clocks_.emplace_back();
    clock.time = stepping_.time_of(frame.step);
    clock.steps = frame.step_share > 0 ? 1 : 0;
    clock.step_size = stepping_.step_size();
    clock.step_share = frame.step_share;
  }
  sources_.insert(sources_.end(), rows.begin(), rows.end());
}

void FrameStepper::send_items() {
  upload<Clock>(setup_.space(), device_clocks_, clocks_);
  upload<int>(setup_.space(), device_sources_, sources_);
}

void FrameStepper::advance(Range items, Rows from, Rows to) {
  Batch batch;
  batch.from = from;
  batch.to = to;
  batch.items = items.size();
  batch.clocks = device_clocks_.part(items);
  batch.sources = device_sources_.part(items);
  batch.clock.steps = 0;
  for (std::int64_t item = items.first; item < items.end; ++item)
    batch.clock.steps = std::max(batch.clock.steps, clocks_[item].steps);
  stepping_.stepper().advance(batch);
}

FrameStepper::States FrameStepper::fetch(std::int64_t count) const {
  const std::vector<double> all = download(setup_.space(), states_.first(count));
  const std::int64_t width = states_.extents.width();
  States states;
  for (auto first = all.begin(); first != all.end(); first += width)
    states.push_back(setup_.in_case_units({first, first + width}));
  return states;
}

FrameStepper::States FrameStepper::from_before(const std::vector<Frame>& frames) {
  const auto count = static_cast<std::int64_t>(frames.size());
  std::vector<int> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  clocks_.clear();
  sources_.clear();
  add_short_steps(frames, rows);
  send_items();
  advance({0, count}, before_, states_);
  return fetch(count);
}

FrameStepper::States FrameStepper::from_kept(const std::vector<Frame>& frames, const KeptStates& kept,
                                             const Slab& slab, StepCount& count) {
  // Frames that follow the same kept state are reached one from another. Pass n takes the n-th of each such
  // run.
  std::vector<std::vector<std::size_t>> passes;
  std::vector<KeptStates::Place> places;
  for (std::size_t k = 0, pass = 0; k < frames.size(); ++k) {
    places.push_back(kept.last_before(frames[k].step, slab));
    pass = k > 0 && places[k].row == places[k - 1].row ? pass + 1 : 0;
    passes.resize(std::max(passes.size(), pass + 1));
    passes[pass].push_back(k);
  }
  clocks_.clear();
  sources_.clear();
  std::vector<int> rows(frames.size());
  std::vector<Range> batches;
  for (const std::vector<std::size_t>& pass : passes) {
    const bool is_first = batches.empty();
    const auto first = static_cast<std::int64_t>(clocks_.size());
    for (const std::size_t k : pass) {
      const std::int64_t start = is_first ? places[k].step : frames[k - 1].step;
      rows[k] = static_cast<int>(clocks_.size());
      sources_.push_back(is_first ? static_cast<int>(places[k].row) : rows[k - 1]);
      clocks_.push_back({stepping_.time_of(start), frames[k].step - start});
    }
    batches.push_back({first, static_cast<std::int64_t>(clocks_.size())});
  }
  add_short_steps(frames, rows);
  send_items();
  batches.push_back({batches.back().end, 2 * batches.back().end});

  for (const Range& items : batches) {
    const bool is_last = &items == &batches.back();
    advance(items, items.first == 0 ? kept.rows : before_, is_last ? states_ : before_.part(items));
    double steps = 0;
    double depth = 0;
    for (std::int64_t item = items.first; item < items.end; ++item) {
      steps += static_cast<double>(clocks_[item].steps);
      depth = std::max(depth, static_cast<double>(clocks_[item].steps));
    }
    count.parallel(steps, depth);
  }
  return fetch(static_cast<std::int64_t>(frames.size()));
}

}  // namespace chronoflux
