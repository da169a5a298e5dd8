#include "kernels/interface/runtime.hpp"

#include <sched.h>

#include <array>
#include <cstdlib>
#include <fstream>
#include <mutex>
#include <set>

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

std::vector<int> usable_processors() {
  std::set<int> found;
#ifdef KOKKOS_ENABLE_OPENMP
  // Under OMP_PROC_BIND this thread is already confined to one place, and the places cover the first mask.
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> processors(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, processors.data());
    found.insert(processors.begin(), processors.end());
  }
#endif
  std::array<cpu_set_t, 8> mask{};  // One holds only 1,024 processors.
  if (found.empty() && ::sched_getaffinity(0, sizeof(mask), mask.data()) == 0) {
    for (int processor = 0; processor < static_cast<int>(mask.size()) * CPU_SETSIZE; ++processor)
      if (CPU_ISSET_S(processor, sizeof(mask), mask.data())) found.insert(processor);
  }
  if (found.empty()) return {0};
  return {found.begin(), found.end()};
}

void start_kernels(int local_rank, int local_ranks, int threads) {
  static std::mutex starting;
  const std::lock_guard<std::mutex> lock(starting);
  if (Kokkos::is_initialized()) return;
  initialize_kokkos(local_rank, local_ranks, threads);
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
