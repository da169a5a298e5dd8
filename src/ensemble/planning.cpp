#include "ensemble/planning.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ensemble/cohort.hpp"
#include "kernels/interface/runtime.hpp"
#include "planning/setup.hpp"
#include "planning/time_grid.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

/// A fault that the first, the middle and the last member share word for word is the case's own.
void refuse_shared_fault(const Members& members) {
  std::string fault;
  for (const std::int64_t member : {std::int64_t{0}, members.count() / 2, members.count() - 1}) {
    try {
      const Case run = members.case_of(member);
      const Setup setup(run, Communicator());
      return;
    } catch (const InputError& error) {
      if (!fault.empty() && fault != error.what()) return;
      fault = error.what();
    }
  }
  throw InputError(fault);
}

/// The host holds a member's frames until its group is written, and a few copies of its state and profiles.
MemoryNeed need_of_member(const Case& run, const EnsemblePlan& plan) {
  constexpr double host_copies = 8;
  constexpr double case_bytes = 4096;
  // A formula in t has 256 to 512 pieces as a rule, and is held three times.
  constexpr double drive_bytes = 3 * 512 * 26 * sizeof(double);
  const auto components = static_cast<int>(plan.variables.size());
  const double level = static_cast<double>(components) * run.domain.cells * sizeof(double);
  const bool is_driven =
      run.domain.left_boundary == Boundary::driven || run.domain.right_boundary == Boundary::driven;
  return {(static_cast<double>(plan.times.size()) + host_copies) * level +
              host_bytes(run, components, run.domain.cells) + case_bytes + (is_driven ? drive_bytes : 0),
          Cohort::rows_per_member * level};
}

}  // namespace

EnsemblePlan plan_groups(const Case& run, const Members& members, const EquationInfo& equation,
                         const Communicator& ranks) {
  // Enough to even out the members' costs over a CPU's threads, or to fill a GPU several times.
  constexpr double members_per_thread = 128;
  constexpr double members_per_multiprocessor = 32;
  constexpr double usual_budget = 0x1p29;
  if (run.solver.method == Method::mgrit) {
    throw InputError(run.source +
                     ": solver.method: an ensemble's members fill the machine by themselves, and are stepped "
                     "sequentially; use auto");
  }
  if (!run.output.times && run.output.frames > most_frames) {
    throw InputError(fmt::format("{}: output.frames: {} is too many; an ensemble has at most {}", run.source,
                                 run.output.frames, most_frames));
  }
  EnsemblePlan plan;
  plan.members = members.count();
  plan.variables = equation.conserved;
  plan.parameters = members.labels();
  plan.times = {0};
  for (const Frame& frame : frames_after(run, {0, 0, 1, run.time.end}, 0)) plan.times.push_back(frame.time);

  const MemoryNeed available = available_memory(ranks);
  // Rank 0 also holds the group that it is receiving.
  MemoryNeed each = need_of_member(run, plan);
  if (ranks.size() > 1) each.host *= 2;
  ranks.together([&] {
    require_memory(run, each, available, "lower domain.cells or output.frames");
    refuse_shared_fault(members);
  });
  const BackEnd machine = back_end();
  const double on_host = each.host + (machine.device_bytes > 0 ? 0 : each.kernels);
  double fitting = (run.ensemble && run.ensemble->group ? available.host / 2
                                                        : std::min(usual_budget, available.host / 2)) /
                   on_host;
  if (machine.device_bytes > 0) fitting = std::min(fitting, available.kernels / 2 / each.kernels);
  double wanted =
      machine.concurrent_teams * (machine.device_bytes > 0 ? members_per_multiprocessor : members_per_thread);
  if (run.ensemble && run.ensemble->group) wanted = static_cast<double>(*run.ensemble->group);
  // Groups of one size leave no rank waiting for a longer one.
  const double largest = ranks.min(std::max(1.0, std::floor(std::min(fitting, wanted))));
  const double per_rank = std::ceil(static_cast<double>(plan.members) / ranks.size());
  plan.group = std::llround(std::ceil(per_rank / std::ceil(per_rank / largest)));
  plan.memory_bytes =
      std::llround(program_bytes(ranks) + static_cast<double>(plan.group) * (each.host + each.kernels));
  return plan;
}

}  // namespace chronoflux
