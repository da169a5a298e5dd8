# Provides Kokkos::kokkos and Kokkos::kokkoskernels: installed ones, or else a build that is kept in the cache.
# Sets chronoflux_kokkos_prefix if it is the latter.

include(kokkos/Sources)
include(kokkos/Build)

string(TOUPPER ${CHRONOFLUX_BACKEND} kokkos_device)

set(kokkos_installed OFF)
if(CHRONOFLUX_KOKKOS_SOURCE MATCHES "^(auto|installed)$")
  find_package(KokkosKernels QUIET)
  if(KokkosKernels_FOUND AND kokkos_device IN_LIST Kokkos_DEVICES)
    set(kokkos_installed ON)
  endif()
endif()

if(kokkos_installed)
  message(STATUS "Kokkos ${Kokkos_VERSION} for ${CHRONOFLUX_BACKEND}: installed in ${Kokkos_DIR}")
else()
  chronoflux_choose_kokkos_source(kokkos_origin)
  chronoflux_build_kokkos(${kokkos_origin} chronoflux_kokkos_prefix)
  set(Kokkos_DIR "${chronoflux_kokkos_prefix}/lib/cmake/Kokkos")
  set(KokkosKernels_DIR "${chronoflux_kokkos_prefix}/lib/cmake/KokkosKernels")
  find_package(Kokkos REQUIRED)
  find_package(KokkosKernels REQUIRED)
  unset(Kokkos_DIR CACHE)
  unset(KokkosKernels_DIR CACHE)
  message(STATUS "Kokkos ${Kokkos_VERSION} for ${CHRONOFLUX_BACKEND}: ${kokkos_origin} source, built in ${chronoflux_kokkos_prefix}")
endif()
