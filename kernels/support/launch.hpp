#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <type_traits>

#include "kernels/interface/device_array.hpp"
#include "kernels/interface/runtime.hpp"
#include "kernels/support/team.hpp"

namespace chronoflux {

/// The most teams that a launch has. Each works through its share of the items.
int team_slots();
int team_size();
/// Doubles of fast memory that one team may have; 0 on a CPU, whose cache does that job.
std::int64_t scratch_capacity();

/// Private memory for each team: scratch where it fits, and otherwise a slice of one global array.
class TeamWorkspace {
 public:
  TeamWorkspace() = default;
  /// `most_items` bounds the launches that will use it.
  TeamWorkspace(const std::string& label, std::int64_t doubles,
                std::int64_t most_items = std::numeric_limits<std::int64_t>::max());

  static std::int64_t bytes(std::int64_t doubles,
                            std::int64_t most_items = std::numeric_limits<std::int64_t>::max());

  std::int64_t doubles() const { return doubles_; }
  int slots() const { return slots_; }
  bool in_scratch() const { return doubles_ > 0 && global_.size() == 0; }
  double* global() const { return global_.data(); }

 private:
  std::int64_t doubles_ = 0;
  int slots_ = std::numeric_limits<int>::max();
  DeviceArray<double> global_;
};

template <class Kernel>
struct TeamDispatch {
  Kernel kernel;
  std::int64_t items;
  double* global;
  std::int64_t doubles;
  bool in_scratch;
  bool reverse;
  double poison;  // NaN, or 0 for none.

  KOKKOS_FUNCTION void operator()(const TeamPolicy::member_type& member) const {
    const Team team(member, reverse);
    double* const workspace =
        in_scratch ? static_cast<double*>(member.team_scratch(0).get_shmem(doubles * sizeof(double)))
                   : global + team.slot() * doubles;
    const std::int64_t first = items * team.slot() / member.league_size();
    const std::int64_t end = items * (team.slot() + 1) / member.league_size();
    for (std::int64_t item = first; item < end; ++item) {
      if (on_host && poison != 0) {
        team.for_few(static_cast<int>(doubles), [workspace, value = poison](int i) { workspace[i] = value; });
      }
      kernel(team, reverse ? items - 1 - item : item, workspace);
    }
  }
};

/// Queues `kernel(team, item, workspace)` for each item, in any order and without waiting.
template <class Kernel>
void launch_teams(const std::string& label, std::int64_t items, const TeamWorkspace& workspace,
                  const Kernel& kernel) {
  static_assert(std::is_trivially_copyable_v<Kernel>, "a kernel is copied to the device byte by byte");
  if (items <= 0) return;
  const auto teams = static_cast<int>(std::min<std::int64_t>({items, team_slots(), workspace.slots()}));
  TeamPolicy policy(teams, team_size());
  if (workspace.in_scratch()) {
    policy.set_scratch_size(0, Kokkos::PerTeam(static_cast<int>(workspace.doubles() * sizeof(double))));
  }
  const LaunchOverrides& overrides = launch_overrides();
  const double poison = overrides.poison ? std::numeric_limits<double>::quiet_NaN() : 0.0;
  Kokkos::parallel_for(label, policy,
                       TeamDispatch<Kernel>{kernel, items, workspace.global(), workspace.doubles(),
                                            workspace.in_scratch(), overrides.reverse, poison});
}

}  // namespace chronoflux
