#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "kernels/interface/space.hpp"

namespace chronoflux {

/// Starts Kokkos unless it is running, and then stops it when the process exits. Kokkos reads its own
/// environment variables and never sees the command line. Every solve calls this. A positive `threads`
/// holds unless the environment names a number.
void start_kernels(int local_rank = 0, int local_ranks = 1, int threads = 0);

/// The numbers of the processors that this process may run on, in order. There is at least one.
std::vector<int> usable_processors();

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

BackEnd back_end(const Space& space = {});

/// Names a phase for Kokkos Tools, and through them for Nsight and rocprof.
class ProfileRegion {
 public:
  explicit ProfileRegion(const std::string& label);
  ~ProfileRegion();
  ProfileRegion(const ProfileRegion&) = delete;
  ProfileRegion& operator=(const ProfileRegion&) = delete;
};

/// Lets tests on a CPU take the paths of a GPU. Set them before making a stepper.
struct LaunchOverrides {
  int tile_cells = 0;            ///< Forces tiles of this size; negative forces whole chunks.
  bool scratch = false;          ///< Uses team scratch memory where the state fits in it.
  bool poison = false;           ///< Fills new arrays, and a team's workspace before each use, with NaN.
  bool separate_arrays = false;  ///< On a GPU too, so that a checker sees an access that overruns one.
  /// These two need a build with CHRONOFLUX_DEVICE_LOOPS, and as many threads as a team has.
  int team_size = 1;
  bool reverse = false;
};

LaunchOverrides& launch_overrides();
/// Whether cell loops are shared among a team's threads, as on a GPU.
bool has_device_loops();

}  // namespace chronoflux
