# Gets the sources of Kokkos and Kokkos Kernels into <cache>/sources/<origin>/{kokkos,kokkos-kernels}.
# The origin is `upstream` or `distribution`. A folder appears whole or not at all.

set(CHRONOFLUX_KOKKOS_RELEASES "https://github.com/kokkos" CACHE STRING "Where the upstream releases are, or a mirror")
mark_as_advanced(CHRONOFLUX_KOKKOS_RELEASES)
set(upstream_version 4.7.04)
set(upstream_sha256_kokkos 4213b248c39e112299fa94ee08817e51126fc02996ed6e2ab56aec4cdb80ee1f)
set(upstream_sha256_kokkos-kernels dc357de6f57c42ad6dd45228d38da65dc835788f66309aaed6feeb65cae62210)
# Debian 12 ships Kokkos 3.4 inside Trilinos. Its binary package has only the Serial back end.
set(distribution_archive trilinos_13.2.0.orig.tar.gz)
set(distribution_sha256 0ddb47784ba7b8a6b9a07a4822b33be508feb4ccd54301b2a5d10c9e54524b90)

# Each chronoflux_unpack_<origin> fills the empty `folder`, or sets `failure` to the cause.
function(chronoflux_unpack_upstream folder)
  foreach(package kokkos kokkos-kernels)
    set(name ${package}-${upstream_version})
    set(url "${CHRONOFLUX_KOKKOS_RELEASES}/${package}/releases/download/${upstream_version}/${name}.tar.gz")
    # A firewall that drops packets would hold a download for minutes, so one byte is tried first.
    file(DOWNLOAD "${url}" "${folder}/${name}.tar.gz" RANGE_START 0 RANGE_END 0 TIMEOUT 5 STATUS status)
    if(status MATCHES "^0;")
      file(DOWNLOAD "${url}" "${folder}/${name}.tar.gz" INACTIVITY_TIMEOUT 20 STATUS status)
    endif()
    if(NOT status MATCHES "^0;")
      list(GET status 1 cause)
      set(failure "cannot download ${url}: ${cause}" PARENT_SCOPE)
      return()
    endif()
    file(SHA256 "${folder}/${name}.tar.gz" sum)
    if(NOT sum STREQUAL "${upstream_sha256_${package}}")
      set(failure "${url} has the SHA-256 sum ${sum}, not ${upstream_sha256_${package}}" PARENT_SCOPE)
      return()
    endif()
    file(ARCHIVE_EXTRACT INPUT "${folder}/${name}.tar.gz" DESTINATION "${folder}")
    file(RENAME "${folder}/${name}" "${folder}/${package}")
    file(REMOVE "${folder}/${name}.tar.gz")
  endforeach()
endfunction()

function(chronoflux_unpack_distribution folder)
  set(downloads "${CHRONOFLUX_CACHE_DIR}/downloads")
  set(archive "${downloads}/${distribution_archive}")
  if(NOT EXISTS "${archive}")
    execute_process(COMMAND bash "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/download-source-package.sh" trilinos "${downloads}"
                    RESULT_VARIABLE status)
    if(NOT status EQUAL 0 OR NOT EXISTS "${archive}")
      set(failure "apt did not deliver ${distribution_archive}, which is Debian 12's" PARENT_SCOPE)
      return()
    endif()
  endif()
  file(SHA256 "${archive}" sum)
  if(NOT sum STREQUAL distribution_sha256)
    file(REMOVE "${archive}")
    set(failure "${archive} was damaged and has been removed; run this again" PARENT_SCOPE)
    return()
  endif()
  execute_process(COMMAND tar --extract --gzip --file "${archive}" --no-same-owner --strip-components=2 --wildcards
                          --no-wildcards-match-slash "*/packages/kokkos" "*/packages/kokkos-kernels"
                  WORKING_DIRECTORY "${folder}" COMMAND_ERROR_IS_FATAL ANY)
  chronoflux_adapt_to_cuda_13("${folder}/kokkos/core/src/Cuda")
  # In a unity build these names would be looked up in other namespaces called Impl and Experimental.
  foreach(name Kokkos_Error.cpp Kokkos_HostSpace.cpp)
    file(READ "${folder}/kokkos/core/src/impl/${name}" text)
    string(REGEX REPLACE "(<< |== |catch \\()(Impl::human_memory_size|Experimental::RawMemory)" "\\1Kokkos::\\2" text "${text}")
    file(WRITE "${folder}/kokkos/core/src/impl/${name}" "${text}")
  endforeach()
endfunction()

# CUDA 13 changed its half-precision header and the arguments of cudaMemPrefetchAsync.
function(chronoflux_adapt_to_cuda_13 folder)
  file(READ "${folder}/Kokkos_Cuda_Half.hpp" text)
  file(WRITE "${folder}/Kokkos_Cuda_Half.hpp" "#if !defined(__CUDACC_VER_MAJOR__) || __CUDACC_VER_MAJOR__ < 13\n${text}\n#endif\n")
  file(READ "${folder}/Kokkos_CudaSpace.cpp" text)
  string(REGEX REPLACE "CUDA_SAFE_CALL\\(cudaMemPrefetchAsync\\([^;]*;" "
#if CUDART_VERSION >= 13000
    const cudaMemLocation location{cudaMemLocationTypeDevice, space.cuda_device()};
    CUDA_SAFE_CALL(cudaMemPrefetchAsync(ptr, bytes, location, 0, space.cuda_stream()));
#else
    \\0
#endif" text "${text}")
  file(WRITE "${folder}/Kokkos_CudaSpace.cpp" "${text}")
endfunction()

# Sets `result` to the first origin that CHRONOFLUX_KOKKOS_SOURCE allows and whose sources can be had.
function(chronoflux_choose_kokkos_source result)
  set(origins ${CHRONOFLUX_KOKKOS_SOURCE})
  if(origins STREQUAL auto)
    set(origins upstream distribution)
  endif()
  set(sources "${CHRONOFLUX_CACHE_DIR}/sources")
  file(LOCK "${sources}.lock" GUARD FUNCTION)
  foreach(origin IN LISTS origins)
    if(EXISTS "${sources}/${origin}")
      set(${result} ${origin} PARENT_SCOPE)
      return()
    endif()
  endforeach()

  foreach(origin IN LISTS origins)
    message(STATUS "Getting the ${origin} source of Kokkos")
    set(failure)
    file(REMOVE_RECURSE "${sources}/partial")
    file(MAKE_DIRECTORY "${sources}/partial")
    cmake_language(CALL chronoflux_unpack_${origin} "${sources}/partial")
    if(NOT failure)
      file(RENAME "${sources}/partial" "${sources}/${origin}")
      set(${result} ${origin} PARENT_SCOPE)
      return()
    endif()
    message(STATUS "No ${origin} source: ${failure}")
  endforeach()
  message(FATAL_ERROR "Cannot get Kokkos: ${failure}. Or install Kokkos and Kokkos Kernels for ${CHRONOFLUX_BACKEND}, "
                      "and name their folder in CMAKE_PREFIX_PATH.")
endfunction()
