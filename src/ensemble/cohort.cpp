#include "ensemble/cohort.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/interface/host_threads.hpp"

namespace chronoflux {
namespace {

Clock later_by(Clock clock, std::int64_t steps) {
  clock.time += static_cast<double>(steps) * clock.step_size;
  return clock;
}

}  // namespace

Cohort::Cohort(const std::vector<Prepared*>& members, const Equation& law, const Space& space,
               const StepperSettings& settings)
    : space_(space),
      count_(static_cast<std::int64_t>(members.size())),
      model_(law.make_model(members[0]->posed.problem, space)),
      census_(law.make_census(problems_of(members), space)),
      rows_(space, "ensemble::rows", {7 * count_, model_->problem().components, settings.cells}),
      clocks_(space, "ensemble::clocks", {count_}),
      indices_(space, "ensemble::indices", {2 * count_}),
      peak_speeds_(space, "ensemble::peak_speeds", {count_}),
      places_(members.size()) {
  std::vector<Problem> others;
  for (std::size_t k = 1; k < members.size(); ++k) others.push_back(members[k]->posed.problem);
  StepperSettings for_all = settings;
  for_all.most_items = count_;
  stepper_ = model_->make_stepper(for_all, others);
  remap_rows(space, current(), upload_initial(members, space), CellShape::constant);
  copy_rows(space, part(1), current());
}

void Cohort::run(const std::vector<Pacer*>& pacers, const std::function<int()>& stop_requested,
                 const std::vector<double>& times, const FrameReceiver& receive) {
  while (!std::all_of(pacers.begin(), pacers.end(), [](const Pacer* pacer) { return pacer->is_done(); })) {
    if (stop_requested && stop_requested() != 0) throw Interruption();
    take_steps(pacers, times);
    find_frames(pacers, times, receive);
    conclude_blocks(pacers, times);
  }
}

std::optional<Frame> Cohort::next_frame(const Pacer& pacer, const Place& place,
                                        const std::vector<double>& times) {
  if (pacer.is_done() || place.next_frame == times.size()) return std::nullopt;
  return pacer.frame_in_block(times[place.next_frame]);
}

Batch Cohort::batch_of(const std::vector<Clock>& clocks, const std::vector<int>& members) const {
  upload<Clock>(space_, clocks_, clocks);
  upload<int>(space_, indices_, members);
  Batch batch;
  batch.items = static_cast<std::int64_t>(clocks.size());
  batch.clocks = clocks_;
  batch.members = batch.sources = indices_;
  batch.clock.steps = 0;
  for (const Clock& clock : clocks) batch.clock.steps = std::max(batch.clock.steps, clock.steps);
  return batch;
}

/// Each member goes on to its next frame, or to the end of its block.
void Cohort::take_steps(const std::vector<Pacer*>& pacers, const std::vector<double>& times) {
  // A launch of about a second at most, so that the run can be stopped.
  constexpr std::int64_t most_values = 100'000'000;
  const std::int64_t most_steps = std::max<std::int64_t>(16, most_values / (count_ * rows_.extents.width()));
  std::vector<Clock> clocks(count_, {0, 0, 1});
  for (std::int64_t k = 0; k < count_; ++k) {
    if (pacers[k]->is_done()) continue;
    Place& place = places_[k];
    const Clock block = pacers[k]->next_block();
    const std::optional<Frame> frame = next_frame(*pacers[k], place, times);
    clocks[k] = later_by(block, place.step);
    clocks[k].steps = std::min(most_steps, (frame ? frame->step : block.steps) - place.step);
    place.step += clocks[k].steps;
  }
  std::vector<int> members(count_);
  std::iota(members.begin(), members.end(), 0);
  Batch batch = batch_of(clocks, members);
  batch.from = current();
  batch.to = stepped();
  batch.peak_speeds = peak_speeds_;
  set_to_zero(space_, peak_speeds_);
  stepper_->advance(batch);
  const std::vector<double> peaks = download(space_, peak_speeds_);
  for (std::int64_t k = 0; k < count_; ++k) places_[k].peak_speed = std::max(places_[k].peak_speed, peaks[k]);
}

void Cohort::find_frames(const std::vector<Pacer*>& pacers, const std::vector<double>& times,
                         const FrameReceiver& receive) {
  std::vector<Clock> clocks;
  std::vector<int> members;
  for (int k = 0; k < count_; ++k) {
    const std::optional<Frame> frame = next_frame(*pacers[k], places_[k], times);
    if (!frame || frame->step != places_[k].step) continue;
    Clock& clock = clocks.emplace_back(later_by(pacers[k]->next_block(), frame->step));
    clock.steps = frame->step_share > 0 ? 1 : 0;
    clock.step_share = frame->step_share;
    members.push_back(k);
  }
  if (members.empty()) return;
  Batch batch = batch_of(clocks, members);
  batch.from = stepped();
  batch.to = frame_rows().first(batch.items);
  stepper_->advance(batch);
  const std::vector<double> states = download(space_, batch.to);
  for_host_items(batch.items, [&](std::int64_t item) {
    receive(members[item], places_[members[item]].next_frame++, &states[item * rows_.extents.width()]);
  });
}

/// Moves each member's state, and its block's start, to the other half of the rows.
void Cohort::conclude_blocks(const std::vector<Pacer*>& pacers, const std::vector<double>& times) {
  std::vector<Inspection> ends;
  std::vector<int> sources(2 * count_);
  for (int k = 0; k < count_; ++k) {
    const int at_start = k;
    const auto at_end = static_cast<int>(count_ + k);
    sources[k] = at_end;
    sources[count_ + k] = at_start;
    Pacer& pacer = *pacers[k];
    Place& place = places_[k];
    if (pacer.is_done() || place.step < pacer.next_block().steps || next_frame(pacer, place, times)) continue;
    if (ends.empty()) ends = census_->inspect(stepped());
    const bool stands = pacer.conclude(place.peak_speed, ends[k]);
    sources[k] = sources[count_ + k] = stands ? at_end : at_start;
    const std::size_t frame = stands ? place.next_frame : place.first_frame;
    place = {0, 0, frame, frame};
  }
  upload<int>(space_, indices_, sources);
  Batch move;
  move.from = rows_.from((3 * half_ + 1) * count_);
  half_ = 1 - half_;
  move.to = rows_.from(count_ * 3 * half_);
  move.items = 2 * count_;
  move.sources = indices_;
  move.clock = {0, 0, 1};
  stepper_->advance(move);
}

}  // namespace chronoflux
