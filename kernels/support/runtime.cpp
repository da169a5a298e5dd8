#include "kernels/interface/runtime.hpp"

#include <sys/mman.h>

#include <cstdlib>
#include <cstring>
#include <fstream>
#include <mutex>

#include "kernels/interface/device_array.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

using Unmanaged = Kokkos::MemoryTraits<Kokkos::Unmanaged>;
using DeviceBytes = Kokkos::View<unsigned char*, Kokkos::LayoutRight, Memory, Unmanaged>;
using ConstDeviceBytes = Kokkos::View<const unsigned char*, Kokkos::LayoutRight, Memory, Unmanaged>;
using HostBytes = Kokkos::View<unsigned char*, Kokkos::LayoutRight, Kokkos::HostSpace, Unmanaged>;
using ConstHostBytes = Kokkos::View<const unsigned char*, Kokkos::LayoutRight, Kokkos::HostSpace, Unmanaged>;

constexpr std::int64_t double_bytes = sizeof(double);
constexpr std::int64_t portable_scratch_bytes = 32768;
/// Kokkos keeps some scratch memory for its own reductions.
constexpr std::int64_t reserved_scratch_bytes = 4096;
/// Teams per multiprocessor that a GPU needs to hide its latencies.
constexpr int resident_teams = 4;
/// Large grids get fewer teams, rather than a workspace above this.
constexpr std::int64_t workspace_budget_bytes = std::int64_t{1} << 30;

const GpuProperties& gpu() {
  static const GpuProperties properties = gpu_properties();
  return properties;
}

std::string processor_name() {
  std::ifstream cpu("/proc/cpuinfo");
  for (std::string line; std::getline(cpu, line);) {
    const auto colon = line.find(": ");
    if (line.rfind("model name", 0) == 0 && colon != std::string::npos) return line.substr(colon + 2);
  }
  return "unknown processor";
}

/// MGRIT reads each row of a large array once in a while, and with small pages misses the address cache on
/// all.
void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  if (std::align(huge_page, huge_page, memory, bytes) != nullptr)
    madvise(memory, bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

/// Whole cache lines, so that no two teams share one.
std::int64_t whole_lines(std::int64_t doubles) { return (doubles + 7) / 8 * 8; }

int workspace_slots(std::int64_t doubles, std::int64_t most_items) {
  const std::int64_t affordable = workspace_budget_bytes / std::max<std::int64_t>(1, doubles * double_bytes);
  return static_cast<int>(
      std::max<std::int64_t>(1, std::min<std::int64_t>({team_slots(), most_items, affordable})));
}

}  // namespace

void start_kernels(int local_rank, int local_ranks) {
  static std::mutex starting;
  const std::lock_guard<std::mutex> lock(starting);
  if (Kokkos::is_initialized()) return;
  initialize_kokkos(local_rank, local_ranks);
  std::atexit([] {
    if (Kokkos::is_initialized()) Kokkos::finalize();
  });
}

BackEnd back_end() {
  start_kernels();
  BackEnd info;
  info.name = Execution::name();
  info.device = on_host ? processor_name() : gpu().name;
  info.kokkos_version = std::to_string(KOKKOS_VERSION / 10000) + "." +
                        std::to_string(KOKKOS_VERSION / 100 % 100) + "." +
                        std::to_string(KOKKOS_VERSION % 100);
  info.compiler = compiler_name();
  info.vector_width = on_host ? host_vector_width : gpu().warp_size;
  info.threads = Execution().concurrency();
  info.concurrent_teams = on_host ? team_slots() : gpu().multiprocessors;
  info.device_bytes = gpu().memory_bytes;
  return info;
}

void fence() { Execution().fence(); }

ProfileRegion::ProfileRegion(const std::string& label) { Kokkos::Profiling::pushRegion(label); }
ProfileRegion::~ProfileRegion() { Kokkos::Profiling::popRegion(); }

LaunchOverrides& launch_overrides() {
  static LaunchOverrides overrides;
  return overrides;
}

bool has_device_loops() {
#ifdef CHRONOFLUX_DEVICE_LOOPS
  return true;
#else
  return false;
#endif
}

int team_size() {
  if (!on_host) return gpu_team_size;
  return has_device_loops() ? launch_overrides().team_size : 1;
}

int team_slots() {
  return on_host ? std::max(1, Execution().concurrency() / team_size())
                 : resident_teams * gpu().multiprocessors;
}

std::int64_t scratch_capacity() {
  if (on_host && !launch_overrides().scratch) return 0;
  return std::max(portable_scratch_bytes, gpu().scratch_bytes - reserved_scratch_bytes) / double_bytes;
}

TeamWorkspace::TeamWorkspace(const std::string& label, std::int64_t doubles, std::int64_t most_items)
    : doubles_(whole_lines(doubles)), slots_(workspace_slots(doubles_, most_items)) {
  if (doubles_ <= scratch_capacity()) return;
  global_ = DeviceArray<double>(label, doubles_ * slots_);
  // Padded loops read cells that nothing wrote, and subnormal leftovers there would slow them down.
  Kokkos::deep_copy(
      DeviceBytes(reinterpret_cast<unsigned char*>(global_.data()), global_.size() * double_bytes), 0);
}

std::int64_t TeamWorkspace::bytes(std::int64_t doubles, std::int64_t most_items) {
  const std::int64_t padded = whole_lines(doubles);
  return padded <= scratch_capacity() ? 0 : padded * double_bytes * workspace_slots(padded, most_items);
}

std::shared_ptr<void> allocate_on_device(const std::string& label, std::int64_t bytes) {
  if (bytes == 0) return nullptr;
  start_kernels();
  std::shared_ptr<void> memory(Kokkos::kokkos_malloc<Memory>("chronoflux::" + label, bytes),
                               [](void* values) { Kokkos::kokkos_free<Memory>(values); });
  if (on_host) prefer_huge_pages(memory.get(), bytes);
  constexpr unsigned char nan_byte = 0xff;
  if (launch_overrides().poison)
    Kokkos::deep_copy(DeviceBytes(static_cast<unsigned char*>(memory.get()), bytes), nan_byte);
  return memory;
}

void copy_to_device(void* device, const void* host, std::int64_t bytes) {
  Kokkos::deep_copy(DeviceBytes(static_cast<unsigned char*>(device), bytes),
                    ConstHostBytes(static_cast<const unsigned char*>(host), bytes));
}

void copy_to_host(void* host, const void* device, std::int64_t bytes) {
  Kokkos::deep_copy(HostBytes(static_cast<unsigned char*>(host), bytes),
                    ConstDeviceBytes(static_cast<const unsigned char*>(device), bytes));
}

}  // namespace chronoflux
