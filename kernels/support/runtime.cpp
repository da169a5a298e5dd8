#include "kernels/interface/runtime.hpp"

#include <cstdlib>
#include <fstream>
#include <mutex>

#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

std::string processor_name() {
  std::ifstream cpu("/proc/cpuinfo");
  for (std::string line; std::getline(cpu, line);) {
    const auto colon = line.find(": ");
    if (line.rfind("model name", 0) == 0 && colon != std::string::npos) return line.substr(colon + 2);
  }
  return "unknown processor";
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

BackEnd back_end(const Space& space) {
  BackEnd info;
  info.name = Execution::name();
  info.device = on_host ? processor_name() : gpu().name;
  info.kokkos_version = std::to_string(KOKKOS_VERSION / 10000) + "." +
                        std::to_string(KOKKOS_VERSION / 100 % 100) + "." +
                        std::to_string(KOKKOS_VERSION % 100);
  info.compiler = compiler_name();
  info.vector_width = on_host ? host_vector_width : gpu().warp_size;
  info.threads = space.instance().execution.concurrency();
  info.concurrent_teams = on_host ? team_slots(space) : gpu().multiprocessors;
  info.device_bytes = gpu().memory_bytes;
  return info;
}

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

}  // namespace chronoflux
