#include "ensemble/group.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <tuple>

#include "driver/solve.hpp"
#include "ensemble/cohort.hpp"
#include "ensemble/member_pacers.hpp"
#include "kernels/interface/host_threads.hpp"
#include "planning/pilot.hpp"
#include "planning/single_precision.hpp"
#include "planning/stability.hpp"
#include "planning/warnings.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

struct FrameCollector : Observer {
  void on_plan(const Plan& /*plan*/, std::int64_t /*kept_frames*/) override { frames.clear(); }
  void on_frame(std::int64_t /*index*/, double /*time*/, const std::vector<double>& state) override {
    frames.insert(frames.end(), state.begin(), state.end());
  }

  std::vector<double> frames;
};

/// Takes the members through the usual course of a run together. One that leaves it, as by failing, is solved
/// alone, which finds the same cause or cure as it would anywhere.
class GroupSolver {
 public:
  GroupSolver(const GroupContext& context, Range range)
      : context_(context),
        range_(range),
        space_(context.timers.space.in(context.run.scheme.precision)),
        width_(context.law.info.conserved.size() * context.run.domain.cells),
        later_times_(context.times.begin() + 1, context.times.end()),
        results_(range.size()) {}

  std::vector<MemberResult> run() {
    std::vector<std::unique_ptr<Prepared>> prepared;
    {
      const Phase phase(context_.timers, "setup");
      prepared = prepare_members(context_.members, range_, context_.law, space_);
      for_host_items(range_.size(), [&](std::int64_t k) {
        results_[k].parameters = context_.members.values(range_.first + k);
      });
    }
    // A term that is zero for some members is not there for them.
    std::map<std::tuple<bool, bool, bool, bool>, std::vector<Prepared*>> kinds;
    for (const auto& member : prepared) {
      const Problem& problem = member->posed.problem;
      kinds[{problem.source.empty(), problem.friction.empty(), problem.gravity == 0, problem.viscosity == 0}]
          .push_back(member.get());
    }
    for (const auto& kind : kinds) solve_together(kind.second);
    for (std::int64_t k = 0; k < range_.size(); ++k) {
      if (results_[k].final_state.empty()) solve_alone(range_.first + k, results_[k]);
    }
    return std::move(results_);
  }

 private:
  void solve_together(const std::vector<Prepared*>& members) {
    const Posed& first = members[0]->posed;
    std::vector<double> speeds;
    speeds.reserve(members.size());
    for (const Prepared* member : members) speeds.push_back(member->initial_speed);
    if (!first.is_adaptive() && !first.run.time.steps) {
      for (const PilotPlan& plan : quick_pilots(first.problem)) look_ahead(members, plan, speeds);
    }
    const std::vector<Prepared*> outrun = step(members, speeds);
    if (outrun.empty()) return;
    look_ahead(outrun, {first.problem.cells}, speeds);
    step(outrun, speeds);
  }

  /// Raises each member's speed to what its pilot finds.
  void look_ahead(const std::vector<Prepared*>& members, const PilotPlan& plan, std::vector<double>& speeds) {
    const Phase phase(context_.timers, "setup");
    Cohort cohort(members, context_.law, space_, pilot_settings(members[0]->posed, plan.cells));
    const std::vector<Inspection> starts = cohort.inspect();
    std::vector<std::unique_ptr<Pilot>> pilots;
    std::vector<Pacer*> pacers;
    for (std::size_t k = 0; k < members.size(); ++k)
      pacers.push_back(
          pilots.emplace_back(make_pilot(members[k]->posed, plan, 0, starts[k].fastest_wave)).get());
    cohort.run(pacers, context_.stop_requested);
    for (std::size_t k = 0; k < members.size(); ++k) speeds[k] = std::max(speeds[k], pilots[k]->peak_speed());
  }

  /// Returns the members whose waves outran their steps, and leaves in `speeds` what these must plan for.
  std::vector<Prepared*> step(const std::vector<Prepared*>& candidates, std::vector<double>& speeds) {
    const Phase phase(context_.timers, "solve");
    std::vector<Prepared*> members;
    std::vector<std::unique_ptr<MemberPacer>> owned;
    std::vector<Pacer*> pacers;
    for (std::size_t k = 0; k < candidates.size(); ++k) {
      try {
        pacers.push_back(owned.emplace_back(make_member_pacer(candidates[k]->posed, speeds[k])).get());
        members.push_back(candidates[k]);
      } catch (const InputError&) {
        continue;
      }
    }
    if (members.empty()) return {};
    Cohort cohort(members, context_.law, space_, members[0]->posed.fine_settings(0));
    const auto in_case_units = [&](std::size_t k, const double* state) {
      return members[k]->posed.in_case_units({state, state + width_});
    };
    const auto keep_frame = [&](std::size_t k, std::size_t frame, const double* state) {
      std::vector<double>& frames = result_of(*members[k]).frames;
      frames.resize(context_.times.size() * width_);
      std::copy_n(in_case_units(k, state).begin(), width_, &frames[frame * width_]);
    };
    std::vector<double> states = cohort.states();
    for_host_items(static_cast<std::int64_t>(members.size()),
                   [&](std::size_t k) { keep_frame(k, 0, &states[k * width_]); });
    cohort.run(pacers, context_.stop_requested, later_times_,
               [&](std::size_t k, std::size_t time, const double* state) { keep_frame(k, time + 1, state); });
    states = cohort.states();

    std::vector<Prepared*> outrun;
    speeds.clear();
    for (std::size_t k = 0; k < members.size(); ++k) {
      const Posed& posed = members[k]->posed;
      const MemberPacer& pacer = *owned[k];
      const double stable = stable_cfl(posed.run.scheme);
      if (!posed.run.time.steps && pacer.peak_cfl() > posed.run.time.cfl) {
        if (posed.run.time.cfl > stable) continue;
        outrun.push_back(members[k]);
        speeds.push_back(speed_for_restart(posed, pacer.grid(), 1));
      } else if (pacer.is_sound() && !cfl_warning(0, pacer.peak_cfl(), stable) &&
                 floats_last(posed, pacer.grid().steps)) {
        MemberResult& result = result_of(*members[k]);
        result.final_state = in_case_units(k, &states[k * width_]);
        result.steps = pacer.grid().steps;
        result.peak_cfl = pacer.peak_cfl();
        result.message = epsilon_warning(posed).value_or(contact_warning(posed, pacer.grid()).value_or(""));
      }
    }
    return outrun;
  }

  static bool floats_last(const Posed& posed, std::int64_t steps) {
    try {
      require_signal_above_rounding(posed, {0, 0, steps, posed.run.time.end});
      return true;
    } catch (const InputError&) {
      return false;
    }
  }

  MemberResult& result_of(const Prepared& member) { return results_[member.member - range_.first]; }

  void solve_alone(std::int64_t member, MemberResult& result) {
    const Phase phase(context_.timers, "solve");
    FrameCollector collector;
    SolveOptions options;
    options.observers = {&collector};
    options.stop_requested = context_.stop_requested;
    try {
      Result found = solve(context_.members.case_of(member), options);
      if (found.status == Status::interrupted) throw Interruption();
      result.status = found.status;
      result.message =
          found.message.empty() && !found.plan.warnings.empty() ? found.plan.warnings[0] : found.message;
      result.steps = found.plan.grid.steps;
      result.peak_cfl = found.peak_cfl;
      result.frames = std::move(collector.frames);
      result.final_state = std::move(found.final_state);
    } catch (const InputError& error) {
      result.status = Status::diverged;
      result.is_refused = true;
      result.message = error.what();
      const std::string prefix = context_.run.source + ": ";
      if (starts_with(result.message, prefix)) result.message.erase(0, prefix.size());
    }
    if (result.succeeded()) return;
    result.steps = 0;
    result.final_state.assign(width_, std::numeric_limits<double>::quiet_NaN());
    result.frames.assign(context_.times.size() * width_, result.final_state[0]);
  }

  const GroupContext& context_;
  Range range_;
  Space space_;
  std::size_t width_;
  std::vector<double> later_times_;
  std::vector<MemberResult> results_;
};

}  // namespace

std::vector<MemberResult> solve_group(const GroupContext& context, Range members) {
  return GroupSolver(context, members).run();
}

}  // namespace chronoflux
