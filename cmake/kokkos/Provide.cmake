# Provides Kokkos::kokkos and Kokkos::kokkoskernels: installed ones, or else a build that is kept in the cache.
# Sets chronoflux_kokkos_prefix if it is the latter.

include(kokkos/Sources)
include(kokkos/Gpu)
include(kokkos/Settings)
include(kokkos/Build)

string(TOUPPER ${CHRONOFLUX_BACKEND} kokkos_device)

# Sets `result` if both packages are installed and run kernels on the back end. It reads files of theirs that
# import no targets, because targets of the wrong back end could not be taken back.
function(chronoflux_kokkos_is_installed result)
  find_package(KokkosProbe QUIET NAMES Kokkos CONFIGS KokkosConfigVersion.cmake
               HINTS ${Kokkos_DIR} ${Kokkos_ROOT} $ENV{Kokkos_ROOT})
  find_package(KokkosKernelsProbe QUIET NAMES KokkosKernels CONFIGS KokkosKernelsConfigVersion.cmake
               HINTS ${KokkosKernels_DIR} ${KokkosKernels_ROOT} $ENV{KokkosKernels_ROOT})
  unset(KokkosProbe_DIR CACHE)
  unset(KokkosKernelsProbe_DIR CACHE)
  set(${result} OFF PARENT_SCOPE)
  if(KokkosProbe_FOUND AND KokkosKernelsProbe_FOUND)
    cmake_path(REPLACE_FILENAME KokkosProbe_CONFIG KokkosConfigCommon.cmake OUTPUT_VARIABLE settings)
    file(READ "${settings}" text)
    string(REGEX MATCH "\\(Kokkos_DEVICES \"?([A-Z;]*)" _ "${text}")
    set(Kokkos_DEVICES ${CMAKE_MATCH_1})
    # Kokkos prefers a GPU to the host.
    string(REGEX MATCH "CUDA|HIP|SYCL|OPENMPTARGET|OPENACC" gpu "${Kokkos_DEVICES}")
    if(kokkos_device STREQUAL gpu OR (NOT gpu AND kokkos_device IN_LIST Kokkos_DEVICES))
      set(${result} ON PARENT_SCOPE)
    else()
      message(STATUS "Passing over ${settings}: its back ends are ${Kokkos_DEVICES}")
    endif()
  endif()
endfunction()

set(kokkos_installed OFF)
if(CHRONOFLUX_KOKKOS_SOURCE MATCHES "^(auto|installed)$")
  chronoflux_kokkos_is_installed(kokkos_installed)
endif()

if(kokkos_installed)
  set(kokkos_origin installed)
  chronoflux_user_options(Kokkos ignored)
  if(ignored AND PROJECT_IS_TOP_LEVEL)
    message(WARNING "An installed Kokkos cannot take ${ignored}. Add -DCHRONOFLUX_KOKKOS_SOURCE=upstream to build one.")
  endif()
elseif(CHRONOFLUX_KOKKOS_SOURCE STREQUAL installed)
  message(FATAL_ERROR "CMAKE_PREFIX_PATH leads to no Kokkos and Kokkos Kernels for ${CHRONOFLUX_BACKEND}.")
else()
  set(gpu_architecture)
  if(NOT CHRONOFLUX_BACKEND STREQUAL OpenMP)
    chronoflux_gpu_architecture(gpu_architecture)
  endif()
  chronoflux_choose_kokkos_source(kokkos_origin)
  chronoflux_build_kokkos(${kokkos_origin} "${gpu_architecture}" chronoflux_kokkos_prefix)
  set(Kokkos_DIR "${chronoflux_kokkos_prefix}/lib/cmake/Kokkos")
  set(KokkosKernels_DIR "${chronoflux_kokkos_prefix}/lib/cmake/KokkosKernels")
endif()

set(Kokkos_LAUNCH_COMPILER OFF)
find_package(Kokkos 3.4 REQUIRED)
find_package(KokkosKernels REQUIRED)
include(kokkos/DeviceCompiler)
message(STATUS "Took the ${kokkos_origin} Kokkos ${Kokkos_VERSION} for ${CHRONOFLUX_BACKEND}: ${Kokkos_DIR}")

if(NOT kokkos_installed)
  # Or the next run would take this build for an installed one, whatever the options are by then.
  unset(Kokkos_DIR CACHE)
  unset(KokkosKernels_DIR CACHE)
endif()
