#pragma once

#include <cstdint>
#include <string>

namespace chronoflux {

/// Starts Kokkos unless it is running, and then stops it when the process exits. Kokkos reads its own
/// environment variables and never sees the command line. Every solve calls this.
void start_kernels(int local_rank = 0, int local_ranks = 1);

struct BackEnd {
  std::string name;    ///< "OpenMP", "Cuda", "HIP" or "Serial".
  std::string device;  ///< The processor's or GPU's model.
  std::string kokkos_version;
  std::string compiler;
  int vector_width = 1;  ///< Doubles per host vector instruction, or threads per warp.
  int threads = 1;
  int concurrent_teams = 1;       ///< Chunks that advance at the same time.
  std::int64_t device_bytes = 0;  ///< 0 where kernels use the host's memory.
};

BackEnd back_end();

/// Waits for all launched kernels.
void fence();

}  // namespace chronoflux
