#include "windows/error_tracker.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace chronoflux {

ErrorTracker::ErrorTracker(const RunContext& context, FineStepping& stepping)
    : context_(context), stepping_(stepping) {
  constexpr std::int64_t most_intervals = 100;
  constexpr int most_bins = 128;
  const TimeGrid& grid = context.schedule.plan.grid;
  const std::int64_t steps = grid.steps - grid.first_step;
  const std::int64_t intervals = std::min(most_intervals, steps);
  for (std::int64_t k = 0; k <= intervals; ++k) {
    sample_steps_.push_back(grid.first_step + k * steps / intervals);
    map_.t.push_back(grid.time(sample_steps_.back()));
  }
  DomainSettings bins = context.setup.run.domain;
  bins.cells = std::min(most_bins, bins.cells);
  map_.x = bins.centres();
}

void ErrorTracker::reshape(const Slab& slab) {
  slab_ = slab;
  comparison_.reset();
  if (!slab.is_empty())
    comparison_ =
        std::make_unique<Comparison>(*context_.setup.model, slab, stepping_, static_cast<int>(map_.x.size()),
                                     static_cast<std::int64_t>(sample_steps_.size()));
}

/// A checkpoint does not hold the sequential solution, so a resumed run steps to it again where it can.
void ErrorTracker::catch_up(const Window& window) {
  const Space& space = context_.setup.space();
  reference_ = RowArray(space, "compare::start", window.start.extents);
  copy_rows(space, reference_, window.start);
  if (window.first_step == 0 || context_.schedule.plan.grid.first_step > 0 || !slab_.is_first()) return;
  stepping_.start_from(context_.setup.initial, -window.first_step);
  stepping_.advance_to(0);
  copy_rows(space, reference_, stepping_.state());
}

void ErrorTracker::start_window(const Window& window, Neighbours& neighbours) {
  if (!reference_.exists()) catch_up(window);
  if (comparison_) comparison_->set_reference(reference_, neighbours);
  if (slab_.is_last()) copy_rows(context_.setup.space(), reference_, stepping_.state());
  broadcast_row(context_.setup.space(), reference_, slab_.working_ranks - 1, context_.communicator);

  const std::int64_t end = window.first_step + window.steps;
  ends_run_ = end == context_.schedule.plan.grid.steps;
  iterate_ = 0;
  first_sample_ =
      std::lower_bound(sample_steps_.begin(), sample_steps_.end(), window.first_step) - sample_steps_.begin();
  samples_.steps.clear();
  for (std::size_t k = first_sample_; k < sample_steps_.size() && (ends_run_ || sample_steps_[k] < end);
       ++k) {
    samples_.steps.push_back(sample_steps_[k] - window.first_step);
  }
}

Comparison::Sums ErrorTracker::measure(Rows points) {
  std::vector<double>& values = samples_.values;
  values.assign(samples_.steps.size() * map_.x.size(), 0.0);
  const Comparison::Sums own =
      comparison_ ? comparison_->measure(points, ends_run_, samples_) : Comparison::Sums{};
  std::array<double, 2> sums{own.error, own.reference};
  context_.communicator.sum(sums.data(), 2);
  context_.communicator.sum(values.data(), static_cast<std::int64_t>(values.size()));

  // A window that has converged keeps its last iterate in all later pictures.
  const std::size_t picture = map_.t.size() * map_.x.size();
  if (map_.values.empty()) map_.values.assign(picture, std::numeric_limits<double>::quiet_NaN());
  if (map_.values.size() == iterate_ * picture) {
    map_.values.resize((iterate_ + 1) * picture);
    std::copy_n(&map_.values[(iterate_ - 1) * picture], picture, &map_.values[iterate_ * picture]);
  }
  for (std::size_t start = iterate_ * picture; start < map_.values.size(); start += picture) {
    std::copy(values.begin(), values.end(), map_.values.data() + start + first_sample_ * map_.x.size());
  }
  ++iterate_;
  return {sums[0], sums[1]};
}

}  // namespace chronoflux
