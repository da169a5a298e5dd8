#include "ensemble/ensemble.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <exception>

#include "ensemble/cohort.hpp"
#include "ensemble/group.hpp"
#include "ensemble/planning.hpp"
#include "ensemble/transfer.hpp"
#include "planning/registry.hpp"

namespace chronoflux {
namespace {

void count_member(EnsembleTally& tally, const MemberResult& member) {
  const std::int64_t number = tally.finished++;
  tally.steps += member.steps;
  if (member.succeeded()) tally.peak_cfl = std::max(tally.peak_cfl, member.peak_cfl);
  if (member.message.empty()) return;
  std::string& first = member.succeeded() ? tally.first_warning : tally.first_failure;
  if (first.empty()) first = fmt::format("member {}: {}", number, member.message);
  ++(member.succeeded() ? tally.warned : tally.failed);
}

Space started_space(const Communicator& ranks) {
  ranks.start_kernels();
  return {};
}

/// Goes through the members in rounds, in each of which every rank solves one group. All of it is collective.
class EnsembleRun {
 public:
  EnsembleRun(const Case& run, const EnsembleOptions& options)
      : run_(run),
        options_(options),
        ranks_(options.communicator),
        timers_{started_space(ranks_), {}},
        turn_(timers_.space.take_turn()),
        law_(find_equation(run.equation.name)),
        members_(run, law_.info) {
    const Phase phase(timers_, "setup");
    result_.plan = plan_groups(run, members_, law_.info, ranks_);
  }

  const EnsemblePlan& plan() const { return result_.plan; }

  EnsembleResult run() {
    EnsembleTally& tally = result_.tally = options_.resume;
    ranks_.on_root([&] {
      const Phase phase(timers_, "output");
      for (EnsembleObserver* observer : options_.observers) observer->on_plan(plan(), tally);
    });
    for (broadcast(tally, ranks_); tally.finished < plan().members && result_.signal == 0;
         broadcast(tally, ranks_))
      solve_round(tally.finished);
    if (result_.signal != 0) {
      result_.status = Status::interrupted;
      result_.message = fmt::format("interrupted after {} of {} members", tally.finished, plan().members);
    } else if (tally.failed > 0) {
      result_.status = Status::diverged;
      result_.message = fmt::format("{} of {} members failed; {}{}", tally.failed, plan().members,
                                    tally.failed > 1 ? "the first is " : "", tally.first_failure);
    }
    if (tally.warned > 0) {
      result_.warnings.push_back(
          tally.first_warning +
          (tally.warned > 1 ? fmt::format(" ({} members have a warning)", tally.warned) : ""));
    }
    result_.seconds = timers_.seconds;
    result_.seconds.emplace("solve", 0);
    return std::move(result_);
  }

 private:
  Range group_of(int rank, std::int64_t first) const {
    return {first + rank * plan().group, std::min(plan().members, first + (rank + 1) * plan().group)};
  }

  void solve_round(std::int64_t first) {
    std::vector<MemberResult> own;
    ranks_.together([&] {
      try {
        const Range group = group_of(ranks_.rank(), first);
        if (group.size() > 0)
          own = solve_group({run_, members_, law_, plan().times, options_.stop_requested, timers_}, group);
      } catch (const Interruption&) {
        result_.signal = std::max(1, options_.stop_requested());
      }
    });
    result_.signal = static_cast<int>(ranks_.max(result_.signal));
    if (result_.signal != 0) return;

    const Phase phase(timers_, "output");
    if (!ranks_.is_root()) send_members(own, ranks_);
    // The other ranks wait until their groups are received, whatever an observer throws.
    std::exception_ptr failure;
    for (int rank = 0; ranks_.is_root() && rank < ranks_.size(); ++rank) {
      if (rank > 0) own = receive_members(group_of(rank, first).size(), rank, ranks_);
      try {
        if (!failure && !own.empty()) deliver(own);
      } catch (...) {
        failure = std::current_exception();
      }
    }
    ranks_.together([&] {
      if (failure) std::rethrow_exception(failure);
    });
  }

  void deliver(const std::vector<MemberResult>& group) {
    for (const MemberResult& member : group) count_member(result_.tally, member);
    for (EnsembleObserver* observer : options_.observers) observer->on_members(group, result_.tally);
  }

  const Case& run_;
  const EnsembleOptions& options_;
  Communicator ranks_;
  Timers timers_;
  std::unique_lock<std::recursive_mutex> turn_;
  Equation law_;
  Members members_;
  EnsembleResult result_;
};

}  // namespace

EnsemblePlan plan_ensemble(const Case& run, MPI_Comm communicator) {
  EnsembleOptions options;
  options.communicator = communicator;
  return EnsembleRun(run, options).plan();
}

EnsembleResult solve_ensemble(const Case& run, const EnsembleOptions& options) {
  const auto began = std::chrono::steady_clock::now();
  EnsembleResult result = EnsembleRun(run, options).run();
  result.seconds["total"] = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  return result;
}

}  // namespace chronoflux
