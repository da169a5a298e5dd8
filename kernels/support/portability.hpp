#pragma once

// Every test of a Kokkos version, a compiler or a back end is in this header.

#include <Kokkos_Core.hpp>
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <type_traits>

#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP)
#define CHRONOFLUX_ON_GPU
#ifndef CHRONOFLUX_DEVICE_LOOPS
#define CHRONOFLUX_DEVICE_LOOPS
#endif
#endif

#if defined(__SSE__) && !defined(CHRONOFLUX_ON_GPU)
#include <xmmintrin.h>
#endif

// A GPU's thread takes only one or two cells of a loop, so unrolling it would be all overhead.
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
#define CHRONOFLUX_DEVICE_PASS
#define CHRONOFLUX_KEEP_ROLLED _Pragma("unroll 1")
#else
#define CHRONOFLUX_KEEP_ROLLED
#endif

// A loop over components must be gone before the compiler vectorises the loop over cells around it.
#if defined(__CUDA_ARCH__) || defined(__clang__)
#define CHRONOFLUX_UNROLL _Pragma("unroll")
#elif defined(CHRONOFLUX_DEVICE_LOOPS)
#define CHRONOFLUX_UNROLL
#else
#define CHRONOFLUX_UNROLL _Pragma("GCC unroll 16")
#endif

// GCC 12 can take a loop that stores at a descending index for one without effect, and drop the call to it.
// `noipa` stops it from drawing conclusions about the callee.
#ifdef __clang__
#define CHRONOFLUX_CELL_LOOP [[gnu::noinline, gnu::flatten]]
#else
#define CHRONOFLUX_CELL_LOOP [[gnu::noipa, gnu::flatten]]
#endif

#ifdef CHRONOFLUX_NO_SIMD
#define CHRONOFLUX_SIMD(clauses)
#else
#define CHRONOFLUX_PRAGMA(text) _Pragma(#text)
#define CHRONOFLUX_SIMD(clauses) CHRONOFLUX_PRAGMA(omp simd clauses)
#endif

namespace chronoflux {

#if KOKKOS_VERSION < 30700
namespace math = Kokkos::Experimental;
#else
namespace math = Kokkos;
#endif

using Execution = Kokkos::DefaultExecutionSpace;
using Memory = Execution::memory_space;

/// Not a matter of memory: the host can reach that of some GPUs too.
inline constexpr bool on_host = std::is_same_v<Execution, Kokkos::DefaultHostExecutionSpace>;

#ifdef KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK
inline constexpr bool checks_bounds = true;
#define CHRONOFLUX_VIEW_ACCESS [[gnu::noinline, gnu::cold]] KOKKOS_INLINE_FUNCTION
#else
inline constexpr bool checks_bounds = false;
#define CHRONOFLUX_VIEW_ACCESS KOKKOS_FORCEINLINE_FUNCTION
#endif

/// Kokkos 3 keeps state that all instances share, so there they count as one.
inline std::uint32_t instance_number([[maybe_unused]] const Execution& instance) {
#if KOKKOS_VERSION < 40000
  return 0;
#else
  return instance.impl_instance_id();
#endif
}

/// Doubles in one vector instruction of the host.
#if defined(CHRONOFLUX_NO_SIMD) || defined(CHRONOFLUX_DEVICE_LOOPS)
inline constexpr int host_vector_width = 1;
#elif defined(__AVX512F__)
inline constexpr int host_vector_width = 8;
#elif defined(__AVX__)
inline constexpr int host_vector_width = 4;
#else
inline constexpr int host_vector_width = 2;
#endif

/// With wide vectors a division or a root takes as long as 30 multiplications, and is worth avoiding.
inline constexpr bool divider_is_slow = host_vector_width >= 8;

inline void initialize_kokkos(int local_rank, int local_ranks, int threads) {
#if KOKKOS_VERSION < 30700
  Kokkos::InitArguments settings;
  settings.disable_warnings = true;
#else
  Kokkos::InitializationSettings settings;
  settings.set_disable_warnings(true);
#endif
  // Ranks on one machine share out its GPUs, unless the user has named one.
  int devices = 0;
#if defined(KOKKOS_ENABLE_CUDA)
  if (cudaGetDeviceCount(&devices) != cudaSuccess) devices = 0;
#elif defined(KOKKOS_ENABLE_HIP)
  if (hipGetDeviceCount(&devices) != hipSuccess) devices = 0;
#endif
  if (!on_host && devices == 0) throw std::runtime_error("this build runs on a GPU, and none was found");
  const bool choose_device = devices > 1 && local_ranks > 1 && std::getenv("KOKKOS_DEVICE_ID") == nullptr;
  if (std::getenv("OMP_NUM_THREADS") != nullptr || std::getenv("KOKKOS_NUM_THREADS") != nullptr) threads = 0;
#ifndef KOKKOS_ENABLE_OPENMP
  threads = 0;
#endif
#if KOKKOS_VERSION < 30700
  if (choose_device) settings.device_id = local_rank % devices;
  if (threads > 0) settings.num_threads = threads;
#else
  if (choose_device) settings.set_device_id(local_rank % devices);
  if (threads > 0) settings.set_num_threads(threads);
#endif
  Kokkos::initialize(settings);
#if defined(KOKKOS_ENABLE_CUDA) && KOKKOS_VERSION < 30700
  // Kokkos::finalize uses this static object. Made any later, it would be gone when the exit handler runs.
  static_cast<void>(Kokkos::Impl::cuda_get_deep_copy_space(true));
#endif
}

struct GpuProperties {
  std::string name;
  int multiprocessors = 0;
  int warps_per_multiprocessor = 0;  ///< The most that can be resident.
  int warp_size = 0;
  std::int64_t memory_bytes = 0;
  std::int64_t scratch_bytes = 0;  ///< For one team.
  std::int64_t scratch_bytes_per_multiprocessor = 0;
  int fp64_slowdown = 0;  ///< The rate of fp32 arithmetic over that of fp64.
};

/// All zero without a GPU.
inline GpuProperties gpu_properties() {
#ifdef CHRONOFLUX_ON_GPU
  int device = 0;
#if defined(KOKKOS_ENABLE_CUDA)
  cudaDeviceProp gpu{};
  const bool known =
      cudaGetDevice(&device) == cudaSuccess && cudaGetDeviceProperties(&gpu, device) == cudaSuccess;
#else
  hipDeviceProp_t gpu{};
  const bool known =
      hipGetDevice(&device) == hipSuccess && hipGetDeviceProperties(&gpu, device) == hipSuccess;
#endif
  if (!known) throw std::runtime_error("the GPU does not report its properties");
  GpuProperties properties;
  properties.name = gpu.name;
  properties.multiprocessors = gpu.multiProcessorCount;
  properties.warps_per_multiprocessor = gpu.maxThreadsPerMultiProcessor / gpu.warpSize;
  properties.warp_size = gpu.warpSize;
  properties.memory_bytes = static_cast<std::int64_t>(gpu.totalGlobalMem);
  properties.scratch_bytes = static_cast<std::int64_t>(gpu.sharedMemPerBlock);
#if defined(KOKKOS_ENABLE_CUDA)
  properties.scratch_bytes_per_multiprocessor = static_cast<std::int64_t>(gpu.sharedMemPerMultiprocessor);
  if (cudaDeviceGetAttribute(&properties.fp64_slowdown, cudaDevAttrSingleToDoublePrecisionPerfRatio,
                             device) != cudaSuccess)
    throw std::runtime_error("the GPU does not report its speed in double precision");
#else
  properties.scratch_bytes_per_multiprocessor =
      static_cast<std::int64_t>(gpu.maxSharedMemoryPerMultiProcessor);
  // HIP does not say. AMD's compute cards have warps of 64 threads, and its graphics cards of 32.
  properties.fp64_slowdown = gpu.warpSize == 64 ? 2 : 32;
#endif
  return properties;
#else
  return {};
#endif
}

/// How many teams of a parallel_for one multiprocessor can hold, without scratch memory; 0 without a GPU.
/// Kokkos has no public way to ask, so this takes from it the function that it launches.
template <class Functor, class Policy>
int resident_teams([[maybe_unused]] int team_size) {
  int teams = 0;
#ifdef CHRONOFLUX_ON_GPU
  using Closure = Kokkos::Impl::ParallelFor<Functor, Policy>;
  using Bounds = typename Policy::launch_bounds;
#if defined(KOKKOS_ENABLE_CUDA)
  const auto function = Kokkos::Impl::CudaParallelLaunch<Closure, Bounds>::get_kernel_func();
  const bool known =
      cudaOccupancyMaxActiveBlocksPerMultiprocessor(&teams, function, team_size, 0) == cudaSuccess;
#else
#if KOKKOS_VERSION < 40000
  namespace hip = Kokkos::Experimental::Impl;
#else
  namespace hip = Kokkos::Impl;
#endif
  const auto function =
      hip::HIPParallelLaunchKernelFunc<Closure, Bounds,
                                       hip::HIPLaunchMechanism::LocalMemory>::get_kernel_func();
  const bool known =
      hipOccupancyMaxActiveBlocksPerMultiprocessor(&teams, function, team_size, 0) == hipSuccess;
#endif
  if (!known) throw std::runtime_error("the GPU cannot run this build's kernels; check CHRONOFLUX_GPU_ARCH");
#endif
  return teams;
}

/// On a GPU a team is a whole block. Kokkos's own barrier would test that each time.
template <class Member>
KOKKOS_FORCEINLINE_FUNCTION void team_barrier([[maybe_unused]] const Member& member) {
#ifdef CHRONOFLUX_DEVICE_PASS
  __syncthreads();
#else
  member.team_barrier();
#endif
}

/// A barrier that also tells every thread of a team whether any of them passed true.
template <class Member>
KOKKOS_FORCEINLINE_FUNCTION bool any_in_team([[maybe_unused]] const Member& member, bool own) {
#ifdef CHRONOFLUX_DEVICE_PASS
  return __syncthreads_or(own ? 1 : 0) != 0;
#else
  int count = own ? 1 : 0;
  member.team_reduce(Kokkos::Sum<int>(count));
  member.team_barrier();
  return count > 0;
#endif
}

/// While it lives, an x86 thread takes subnormal numbers for zero. The tail ahead of a wave passes through
/// those of a float, and each operation on one takes a hundred cycles.
template <bool Wanted>
class FlushSubnormals {
#if defined(__SSE__) && !defined(CHRONOFLUX_ON_GPU)
 public:
  FlushSubnormals() {
    constexpr unsigned results_and_operands = 0x8040;
    if (Wanted) _mm_setcsr((before_ = _mm_getcsr()) | results_and_operands);
  }
  ~FlushSubnormals() {
    if (Wanted) _mm_setcsr(before_);
  }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
  unsigned before_ = 0;
#endif
};

inline std::string compiler_name() {
#if defined(__NVCC__)
  return "nvcc " + std::to_string(__CUDACC_VER_MAJOR__) + "." + std::to_string(__CUDACC_VER_MINOR__);
#elif defined(__clang__)
  return "clang " + std::to_string(__clang_major__) + "." + std::to_string(__clang_minor__);
#else
  return "gcc " __VERSION__;
#endif
}

}  // namespace chronoflux
