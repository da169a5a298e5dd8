#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

constexpr std::int64_t portable_scratch_bytes = 32768;
/// Kokkos keeps some scratch memory for its own reductions.
constexpr std::int64_t reserved_scratch_bytes = 4096;
/// Large grids get fewer teams, rather than a workspace above this.
constexpr std::int64_t workspace_budget_bytes = std::int64_t{1} << 30;

/// The teams that get a slice of global memory; none if the table fits scratch memory.
std::int64_t global_slices(const Space& space, Extents table) {
  const std::int64_t bytes = table.width() * bytes_of(space.precision());
  if (table.items == 0 || bytes <= scratch_capacity()) return 0;
  return std::max<std::int64_t>(
      1, std::min<std::int64_t>({team_slots(space), table.items, workspace_budget_bytes / bytes}));
}

}  // namespace

const GpuProperties& gpu() {
  static const GpuProperties properties = gpu_properties();
  return properties;
}

int team_size_for(int cells) {
  if (on_host) return has_device_loops() ? launch_overrides().team_size : 1;
  // Kokkos's scans and reductions want a power of two.
  int size = gpu().warp_size;
  while (size < largest_team && size < cells) size *= 2;
  return size;
}

int team_slots(const Space& space) {
  if (on_host) return std::max(1, space.instance().execution.concurrency() / team_size_for(1));
  return gpu().multiprocessors * gpu().warps_per_multiprocessor / 2;
}

bool teams_can_meet(const Space& space) {
  constexpr int largest_host_team_of_kokkos = 64;
  return !has_device_loops() && team_slots(space) <= largest_host_team_of_kokkos;
}

std::int64_t scratch_capacity() {
  if (on_host && !launch_overrides().scratch) return 0;
  return std::max(portable_scratch_bytes, gpu().scratch_bytes - reserved_scratch_bytes);
}

TeamWorkspace::TeamWorkspace(const Space& space, const std::string& label, Extents table, int cells)
    : team_size_(team_size_for(cells)) {
  if (table.items == 0) return;
  memory_ = RowArray(space, label, {global_slices(space, table), table.variables, table.cells});
  // Padded loops read cells that nothing wrote, and subnormal leftovers there would slow them down.
  if (host_vector_width > 1)
    std::fill_n(memory_.address, memory_.items() * memory_.item_bytes(), std::byte{});
}

std::int64_t TeamWorkspace::bytes(const Space& space, Extents table) {
  return global_slices(space, table) * table.width() * bytes_of(space.precision());
}

}  // namespace chronoflux
