#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <type_traits>

#include "kernels/interface/device_array.hpp"
#include "kernels/interface/runtime.hpp"
#include "kernels/support/team.hpp"

namespace chronoflux {

struct Space::Instance {
  Execution execution;
};

const GpuProperties& gpu();
/// The most teams that a launch has. Each works through its share of the items. A GPU has more than it runs
/// at once, and starts the next wherever one ends.
int team_slots(const Space& space);
/// Whether all teams of a launch can wait for each other, which costs far less than another launch.
bool teams_can_meet(const Space& space);
/// The threads of a team whose loops have so many iterations.
int team_size_for(int cells);
/// Bytes of fast memory that one team may have; 0 on a CPU, whose cache does that job.
std::int64_t scratch_capacity();

/// What each team of a launch works with: its threads, and a table of private memory. That is scratch memory
/// where it fits, and otherwise a slice of one global array.
class TeamWorkspace {
 public:
  /// No memory, for loops of so many iterations.
  explicit TeamWorkspace(int cells = 0) : team_size_(team_size_for(cells)) {}
  /// `table.items` bounds the launches that will use it.
  TeamWorkspace(const Space& space, const std::string& label, Extents table, int cells);

  static std::int64_t bytes(const Space& space, Extents table);

  /// The same memory with shorter rows, for loops of so many iterations.
  TeamWorkspace narrowed(int entries, int cells) const {
    TeamWorkspace narrow = *this;
    narrow.team_size_ = team_size_for(cells);
    narrow.memory_.extents.cells = entries;
    return narrow;
  }

  int team_size() const { return team_size_; }
  /// It has an item for each team, unless it is in scratch memory. Then it does not exist, and gives the
  /// shape.
  const Rows& memory() const { return memory_; }

 private:
  int team_size_;
  RowArray memory_;
};

template <class Kernel, class = void>
inline constexpr bool has_rounds = false;
template <class Kernel>
inline constexpr bool has_rounds<Kernel, std::void_t<decltype(&Kernel::next_round)>> = true;

/// A kernel may name `Bounds` of its own, to have its registers budgeted for several teams at once.
template <class Kernel, class = void>
struct PolicyOf {
  using type = TeamPolicy;
};
template <class Kernel>
struct PolicyOf<Kernel, std::void_t<typename Kernel::Bounds>> {
  using type = BoundedTeamPolicy<typename Kernel::Bounds>;
};

template <class Kernel>
struct TeamDispatch {
  using Real = typename Kernel::Real;

  Kernel kernel;
  std::int64_t items;
  Rows memory;
  int teams;
  bool goes_through_rounds;
  bool reverse;
  bool poison;

  KOKKOS_FUNCTION void operator()(const TeamPolicy::member_type& member) const {
    [[maybe_unused]] const FlushSubnormals<is_single<Real>> flushing;
    const Team<Real> team(member, reverse);
    Table<Real> workspace = item_as<Real>(memory, team.slot());
    if (!memory.exists() && memory.item_bytes() > 0) {
      workspace = {static_cast<Real*>(member.team_scratch(0).get_shmem(memory.item_bytes())),
                   memory.extents.variables, memory.extents.cells, 0};
    }
    if constexpr (has_rounds<Kernel> && !Team<Real>::has_team_threads) {
      for (Kernel round = kernel;; member.team_barrier()) {
        take_share(round, team, workspace, !round.is_uneven());
        if (!goes_through_rounds || !round.next_round()) break;
      }
    } else {
      take_share(kernel, team, workspace, on_host);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void take_share(const Kernel& work, const Team<Real>& team,
                                              const Table<Real>& workspace, bool in_one_run) const {
    // As a rule a CPU's thread takes neighbouring items, whose rows it can fetch ahead.
    const std::int64_t end = in_one_run ? items * (team.slot() + 1) / teams : items;
    for (std::int64_t item = in_one_run ? items * team.slot() / teams : team.slot(); item < end;
         item += in_one_run ? 1 : teams) {
      for (int k = 0; on_host && poison && k < workspace.variables; ++k)
        team.for_few(workspace.extent, [row = workspace[k]](int i) { row[i] = Real(not_a_number); });
      work(team, on_host && reverse ? items - 1 - item : item, workspace);
    }
  }
};

/// How many warps of a kernel one multiprocessor has registers for; 0 on a CPU.
template <class Kernel>
int resident_warps() {
  // Teams of one warp would meet the limit on teams first.
  constexpr int warps = 2;
  static const int teams =
      resident_teams<TeamDispatch<Kernel>, typename PolicyOf<Kernel>::type>(warps * gpu().warp_size);
  return warps * teams;
}

/// Queues `kernel(team, item, workspace)` for each item, in any order and without waiting. A kernel with a
/// member `next_round` is then run again, as that has changed it, for as long as that returns true.
template <class Kernel>
void launch_teams(const Space& space, const std::string& label, std::int64_t items,
                  const TeamWorkspace& workspace, const Kernel& kernel) {
  static_assert(std::is_trivially_copyable_v<Kernel>, "a kernel is copied to the device byte by byte");
  if (items <= 0) return;
  const Rows& memory = workspace.memory();
  const auto teams =
      static_cast<int>(std::min<std::int64_t>(items, memory.exists() ? memory.items() : team_slots(space)));
  // To meet at a barrier, a CPU's teams of one thread must be one team in Kokkos's eyes.
  const bool meet = has_rounds<Kernel> && memory.exists() && teams_can_meet(space);
  typename PolicyOf<Kernel>::type policy(space.instance().execution, meet ? 1 : teams,
                                         meet ? teams : workspace.team_size());
  // Kokkos 3 hands out scratch memory in whole doubles, and gives a null pointer if fewer were reserved.
  if (!memory.exists() && memory.item_bytes() > 0)
    policy.set_scratch_size(0, Kokkos::PerTeam(static_cast<int>((memory.item_bytes() + 7) / 8 * 8)));
  const LaunchOverrides& overrides = launch_overrides();
  TeamDispatch<Kernel> dispatch{kernel, items, memory, teams, meet, overrides.reverse, overrides.poison};
  Kokkos::parallel_for(label, policy, dispatch);
  if constexpr (has_rounds<Kernel>) {
    while (!meet && dispatch.kernel.next_round()) Kokkos::parallel_for(label, policy, dispatch);
  }
}

}  // namespace chronoflux
