# Finds the GPU's architecture and compiler, and turns them into options for Kokkos.

# Each entry is an architecture and Kokkos's name for it.
set(distribution_architectures sm_60=PASCAL60 sm_61=PASCAL61 sm_70=VOLTA70 sm_72=VOLTA72 sm_75=TURING75 sm_80=AMPERE80
                               sm_86=AMPERE86 gfx900=VEGA900 gfx906=VEGA906 gfx908=VEGA908)
set(upstream_architectures
    sm_60=PASCAL60 sm_61=PASCAL61 sm_70=VOLTA70 sm_72=VOLTA72 sm_75=TURING75 sm_80=AMPERE80 sm_86=AMPERE86 sm_87=AMPERE87
    sm_89=ADA89 sm_90=HOPPER90 sm_100=BLACKWELL100 sm_120=BLACKWELL120 gfx906=AMD_GFX906 gfx908=AMD_GFX908
    gfx90a=AMD_GFX90A gfx940=AMD_GFX940 gfx942=AMD_GFX942 gfx1030=AMD_GFX1030 gfx1100=AMD_GFX1100 gfx1103=AMD_GFX1103)

# Sets `result` to CHRONOFLUX_GPU_ARCH, or else to the architecture of this machine's first GPU.
function(chronoflux_gpu_architecture result)
  string(TOLOWER "${CHRONOFLUX_GPU_ARCH}" architecture)
  if(CHRONOFLUX_BACKEND STREQUAL CUDA)
    set(example sm_80)
    if(NOT architecture)
      execute_process(COMMAND nvidia-smi --query-gpu=compute_cap --format=csv,noheader OUTPUT_VARIABLE text ERROR_QUIET)
      string(REGEX MATCH "^[0-9]+\\.[0-9]" architecture "${text}")
    endif()
    string(REGEX REPLACE "^([0-9]+)\\.?([0-9])$" "sm_\\1\\2" architecture "${architecture}")
  else()
    set(example gfx908)
    if(NOT architecture)
      find_program(ROCM_AGENT_ENUMERATOR rocm_agent_enumerator PATHS ENV ROCM_PATH /opt/rocm PATH_SUFFIXES bin)
      execute_process(COMMAND "${ROCM_AGENT_ENUMERATOR}" OUTPUT_VARIABLE text ERROR_QUIET)
      # gfx000 is the processor.
      string(REGEX MATCH "gfx[1-9][0-9a-f]+" architecture "${text}")
    endif()
  endif()
  if(NOT architecture)
    string(TOLOWER ${CHRONOFLUX_BACKEND} flag)
    message(FATAL_ERROR "No ${CHRONOFLUX_BACKEND} GPU was detected. Name its architecture, as in "
                        "./setup.sh --${flag}=${example} or -DCHRONOFLUX_GPU_ARCH=${example}.")
  endif()
  set(${result} ${architecture} PARENT_SCOPE)
endfunction()

# Sets `compiler` and `flags`, with which Kokkos from `origin` is to be built, and `options` for its core.
function(chronoflux_gpu_options origin architecture)
  set(known ${${origin}_architectures})
  if(CHRONOFLUX_BACKEND STREQUAL CUDA)
    list(FILTER known INCLUDE REGEX ^sm_)
    find_program(CHRONOFLUX_NVCC nvcc HINTS ENV CUDA_ROOT ENV CUDA_HOME PATHS /usr/local/cuda PATH_SUFFIXES bin)
    set(tool "${CHRONOFLUX_NVCC}")
    set(compiler "${CHRONOFLUX_CACHE_DIR}/sources/${origin}/kokkos/bin/nvcc_wrapper")
    set(flags -arch=${architecture})
    set(options -DKokkos_ENABLE_CUDA_LAMBDA=ON)
  else()
    list(FILTER known INCLUDE REGEX ^gfx)
    find_program(CHRONOFLUX_HIPCC hipcc HINTS ENV ROCM_PATH PATHS /opt/rocm PATH_SUFFIXES bin)
    set(tool "${CHRONOFLUX_HIPCC}")
    set(compiler "${tool}")
    set(flags --offload-arch=${architecture})
  endif()
  if(NOT tool)
    message(FATAL_ERROR "The ${CHRONOFLUX_BACKEND} compiler (nvcc for CUDA, hipcc for HIP) is not on the PATH.")
  endif()
  if(NOT ";${known};" MATCHES ";${architecture}=([A-Z0-9_]+);")
    list(TRANSFORM known REPLACE "=.*" "")
    list(JOIN known ", " known)
    message(FATAL_ERROR "The ${origin} source of Kokkos does not know the GPU architecture '${architecture}'; it knows "
                        "${known}. For a newer GPU use -DCHRONOFLUX_KOKKOS_SOURCE=upstream or an installed Kokkos.")
  endif()
  list(APPEND options -DKokkos_ARCH_${CMAKE_MATCH_1}=ON)
  # Kokkos runs the compiler without flags to identify it, and hipcc then looks for a GPU unless it is told.
  set(ENV{HCC_AMDGPU_TARGET} ${architecture})
  execute_process(COMMAND "${tool}" --version OUTPUT_VARIABLE tool_version ERROR_QUIET)
  foreach(name tool tool_version compiler flags options)
    set(${name} "${${name}}" PARENT_SCOPE)
  endforeach()
endfunction()
