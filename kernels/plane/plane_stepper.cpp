#include "kernels/plane/plane_stepper.hpp"

#include <algorithm>
#include <array>

#include "kernels/interface/row_operations.hpp"
#include "kernels/numerics/fluxes/all.hpp"
#include "kernels/stepping/limiter.hpp"

namespace chronoflux {
namespace {

/// A step reads its start to the end, and its stages take turns in two other places.
constexpr std::size_t places_of_a_step = 3;

bool needs_marks(const Model& model, const StepperSettings& settings) {
  return settings.scheme.positivity && model.step_kernel().has_limiter;
}

}  // namespace

PlaneStepper::PlaneStepper(const Model& model, const StepperSettings& settings, const std::string& law_name)
    : space_(model.space()),
      problem_(model.problem()),
      settings_(settings),
      method_(step_method(settings)),
      grid_(problem_.grid(settings.cells)),
      layout_(model, settings),
      label_("chronoflux::step::" + law_name + "::"),
      workspace_(space_, "step::workspace", layout_.workspace, plane_team),
      buffers_(places_of_a_step),
      marks_(space_, "step::marks", {needs_marks(model, settings) ? layout_.group : 0, 1, grid_.own_cells()}),
      profile_halo_(space_, problem_, grid_, most_ghosts),
      state_halo_(space_, problem_, grid_, method_.ghosts),
      mark_halo_(space_, problem_, grid_, limiter_reach),
      peak_speeds_(space_, "step::peak_speeds", {team_slots(space_), 1, 2}),
      level_speeds_(
          space_, "step::level_speeds",
          {Fluxes::dissipation(method_.flux) == Dissipation::level_fastest ? layout_.group : 0, 1, 2}) {
  if (problem_.peers().size() > 1 && grid_.ny < thinnest_band * problem_.peers().size())
    throw std::invalid_argument("a grid has too few lines for its ranks");
  set_to_zero(space_, peak_speeds_);
}

std::int64_t PlaneStepper::bytes(const Model& model, const StepperSettings& settings) {
  const BlockLayout layout(model, settings);
  const Problem& problem = model.problem();
  // Sequential stepping lends the stepper both of its own time levels.
  const std::int64_t levels = settings.most_items == 1 ? 1 : layout.group * std::int64_t{places_of_a_step};
  const std::int64_t cell_bytes =
      (levels * problem.components + model.step_kernel().profile_rows) * bytes_of(model.space().precision()) +
      (needs_marks(model, settings) ? layout.group : 0);
  // The same on all peers, so that they come to the same plans.
  constexpr std::int64_t workspace_bytes = 1 << 18;
  return workspace_bytes + cell_bytes * problem.grid(settings.cells).all_cells() / problem.peers().size();
}

void PlaneStepper::set_profiles(const std::vector<double>& values) {
  if (values.empty()) return;
  own_profiles_ =
      upload_row(space_, "step::profiles", values, static_cast<int>(values.size() / grid_.own_cells()));
  profiles_ = profile_halo_.fetch(own_profiles_);
}

Rows PlaneStepper::buffer(std::size_t index, std::int64_t items) {
  RowArray& rows = buffers_[index];
  if (rows.items() < items) rows = RowArray(space_, "step::stages", problem_.levels(items, grid_.nx));
  return rows.first(items);
}

void PlaneStepper::advance(const Batch& batch) {
  if (batch.items <= 0) return;
  if (batch.members.exists() || batch.peak_speeds.exists())
    throw std::invalid_argument("a plane's stepper takes no members");
  const std::vector<Clock> clocks = download<Clock>(space_, batch.clocks.first(batch.items));
  const std::vector<int> sources = download<int>(space_, batch.sources.first(batch.items));
  const std::int64_t alike = batch.items - (batch.last_steps >= 0 ? 1 : 0);
  for (Range items; items.end < batch.items;) {
    const bool is_alone = !clocks.empty() || !sources.empty() || items.end == alike;
    items = {items.end, is_alone ? items.end + 1 : std::min(alike, items.end + layout_.group)};
    Batch group = batch.part(items);
    if (!sources.empty()) group.from = batch.from.from(sources[items.first]);
    if (!clocks.empty()) {
      group.clock = clocks[items.first];
      group.clock.time += batch.clock.time;
    } else if (items.first == alike) {
      group.clock.steps = batch.last_steps;
    }
    if (group.clock.step_size == 0) group.clock.step_size = settings_.step_size();
    advance_group(group);
  }
}

void PlaneStepper::advance_group(const Batch& batch) {
  const std::int64_t items = batch.items;
  const std::int64_t steps = batch.clock.steps;
  const Rows to = batch.to.first(items);
  const bool ends_in_to = to.exists() && !batch.subtract_from.exists();
  std::vector<Rows> lent;
  if (batch.may_overwrite_from) lent.push_back(batch.from.first(items));
  if (ends_in_to) lent.push_back(to);
  const auto place_beside = [&](const Rows& taken, const Rows& also_taken) {
    for (std::size_t index = 0;; ++index) {
      const Rows place = index < lent.size() ? lent[index] : buffer(index - lent.size(), items);
      if (place.address != taken.address && place.address != also_taken.address) return place;
    }
  };
  // The last step writes `to`, and so must not start there.
  const auto place_for_result = [&](const Rows& start, std::int64_t steps_left) {
    return steps_left == 0 && ends_in_to ? to
                                         : place_beside(start, steps_left == 1 && ends_in_to ? to : start);
  };
  const auto of_each_item = [&](const ItemRows& all, std::int64_t row) {
    return all.rows.from(row).every(std::max<std::int64_t>(1, all.per_item)).first(items);
  };

  Rows state = batch.from.first(items);
  if (batch.correction.exists()) {
    const Rows corrected = place_for_result(state, steps);
    correct(corrected, state, batch.correction, batch.clock);
    state = corrected;
  }
  for (std::int64_t step = 0; step < steps; ++step) {
    const Rows result = place_for_result(state, steps - 1 - step);
    take_step(batch, step, state, method_.stages > 1 ? place_beside(state, result) : Rows{}, result);
    state = result;
    if (batch.forcing.rows.exists()) correct(state, state, of_each_item(batch.forcing, step), batch.clock);
    if (batch.samples.rows.exists() && (step + 1) % batch.sample_every == 0)
      copy_rows(space_, of_each_item(batch.samples, step / batch.sample_every), state);
  }
  if (batch.subtract_from.exists()) {
    if (to.address != batch.subtract_from.address) copy_rows(space_, to, batch.subtract_from);
    combine_rows(space_, to, -1, state, 1);
  } else if (ends_in_to && state.address != to.address) {
    copy_rows(space_, to, state);
  }
}

void PlaneStepper::correct(Rows to, Rows from, Rows corrections, const Clock& clock) const {
  const auto fine_ratio = [&](int axis) {
    return clock.step_size / static_cast<double>(settings_.span) / problem_.cell_width(axis, problem_.cells);
  };
  launch({to, from, corrections, method_.positivity, {fine_ratio(0), fine_ratio(1)}});
}

void PlaneStepper::take_step(const Batch& batch, std::int64_t step, Rows start, Rows middle, Rows result) {
  const Clock& clock = batch.clock;
  const std::array<double, 2> widths{problem_.cell_width(0, grid_.nx), problem_.cell_width(1, grid_.nx)};
  StageLaunch stage{};
  stage.method = method_;
  stage.grid = grid_;
  stage.start = start;
  stage.profiles = profiles_;
  stage.interval = batch.interval;
  stage.duration = clock.step_share * clock.step_size;
  for (int axis = 0; axis < 2; ++axis)
    stage.ratios[axis] = clock.step_share * (clock.step_size / widths[axis]);
  stage.aspect = widths[1] / widths[0];
  stage.peak_speeds = peak_speeds_;
  Rows from = start;
  for (int number = 0; number < method_.stages; ++number) {
    stage.to = (method_.stages - number) % 2 == 1 ? result : middle;
    stage.time = clock.time + (static_cast<double>(step) + stage_time(number)) * stage.duration;
    stage.start_weight = start_weight(method_.integrator, number);
    // A short step to an output time must not sway the choice of the run's own steps.
    stage.method.measures_speed = method_.measures_speed && number == 0 && clock.step_share == 1;
    take_stage(stage, from);
    from = stage.to;
  }
}

void PlaneStepper::take_stage(StageLaunch stage, Rows from) {
  stage.state = state_halo_.start(from);
  if (level_speeds_.exists()) find_level_speeds(stage);
  const Block<unsigned char> marks = marks_.first(from.items());
  stage.marks.own = {marks.address, marks.extents, marks.stride, marks.value_bytes};
  sweep(stage, StagePass::update, state_halo_);
  if (!marks.exists()) return;
  stage.marks = mark_halo_.start(stage.marks.own);
  stage.method.measures_speed = false;
  sweep(stage, StagePass::repair, mark_halo_);
}

void PlaneStepper::find_level_speeds(StageLaunch& stage) {
  stage.level_speeds = level_speeds_.first(stage.to.items());
  set_to_zero(space_, stage.level_speeds);
  sweep(stage, StagePass::speeds, state_halo_);
  if (problem_.peers().size() == 1) return;
  std::vector<double> speeds = download(space_, stage.level_speeds);
  problem_.peers().max(speeds.data(), static_cast<int>(speeds.size()));
  upload(space_, stage.level_speeds, speeds);
}

void PlaneStepper::sweep(StageLaunch stage, StagePass pass, Halo& halo) {
  constexpr std::array<const char*, 3> names{"speeds", "update", "repair"};
  stage.pass = pass;
  stage.blocks = pass == StagePass::repair ? layout_.repair_blocks : layout_.blocks;
  const auto take_rows = [&](int first, int count, int spacing) {
    stage.first_row = first;
    stage.rows = count;
    stage.row_spacing = spacing;
    launch(label_ + names[static_cast<int>(pass)], stage.to.items() * count * stage.blocks.across, workspace_,
           stage);
  };
  const int rows = stage.blocks.up;
  if (!halo.is_under_way()) return take_rows(0, rows, 1);
  take_rows(1, rows - 2, 1);
  halo.finish();
  take_rows(0, std::min(2, rows), rows - 1);
}

double PlaneStepper::peak_speed() {
  const std::vector<double> peaks = download(space_, peak_speeds_);
  std::array<double, 2> fastest{};
  for (std::size_t k = 0; k < peaks.size(); ++k) fastest[k % 2] = std::max(fastest[k % 2], peaks[k]);
  problem_.peers().max(fastest.data(), 2);
  return problem_.joint_speed(fastest[0], fastest[1], grid_.nx);
}

void PlaneStepper::forget_peak_speed() { set_to_zero(space_, peak_speeds_); }

}  // namespace chronoflux
