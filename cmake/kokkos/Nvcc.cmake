# Finds nvcc and a host compiler that it accepts. It enables no language, so it can come before project().

function(chronoflux_find_nvcc)
  find_program(CHRONOFLUX_NVCC nvcc HINTS ENV CUDA_ROOT ENV CUDA_HOME PATHS /usr/local/cuda PATH_SUFFIXES bin)
endfunction()

# Sets `result` to the newest GCC that nvcc takes if `compiler` is newer, and else to nothing.
function(chronoflux_nvcc_gcc_limit compiler result)
  execute_process(COMMAND "${CHRONOFLUX_NVCC}" -ccbin "${compiler}" -E -x cu /dev/null OUTPUT_QUIET ERROR_VARIABLE log)
  set(${result} "" PARENT_SCOPE)
  if(log MATCHES "gcc versions later than ([0-9]+)")
    set(${result} ${CMAKE_MATCH_1} PARENT_SCOPE)
  endif()
endfunction()

# Sets `result` to `compiler` if nvcc takes it, or else to the newest g++ on the PATH that it takes. Fails without one.
function(chronoflux_nvcc_host_compiler compiler result)
  set(${result} "${compiler}" PARENT_SCOPE)
  chronoflux_nvcc_gcc_limit("${compiler}" newest)
  if(NOT newest)
    return()
  endif()
  foreach(version RANGE ${newest} 9 -1)
    find_program(older g++-${version} NO_CACHE)
    if(older)
      set(${result} "${older}" PARENT_SCOPE)
      return()
    endif()
  endforeach()
  message(FATAL_ERROR "${CHRONOFLUX_NVCC} takes GCC up to version ${newest}, and ${compiler} is newer. Install g++-${newest} "
                      "or an older one (apt-get install g++-${newest}), or load such a module, and run this again.")
endfunction()

# Chooses the compiler of a new CUDA build tree, unless the user has.
function(chronoflux_choose_host_compiler)
  if(NOT CHRONOFLUX_BACKEND STREQUAL CUDA OR CMAKE_CXX_COMPILER OR CMAKE_TOOLCHAIN_FILE OR DEFINED ENV{CXX})
    return()
  endif()
  chronoflux_find_nvcc()
  find_program(default NAMES c++ g++ NO_CACHE)
  if(CHRONOFLUX_NVCC AND default)
    chronoflux_nvcc_host_compiler("${default}" chosen)
    if(NOT chosen STREQUAL default)
      message(STATUS "Taking ${chosen}, because ${default} is too new for ${CHRONOFLUX_NVCC}")
      set(CMAKE_CXX_COMPILER "${chosen}" CACHE FILEPATH "The C++ compiler")
    endif()
  endif()
endfunction()

# Fails if nvcc refuses the compiler that the build tree has.
function(chronoflux_check_host_compiler)
  chronoflux_nvcc_host_compiler("${CMAKE_CXX_COMPILER}" accepted)
  if(NOT "${accepted}" STREQUAL "${CMAKE_CXX_COMPILER}")
    message(FATAL_ERROR "${CMAKE_CXX_COMPILER} is too new for ${CHRONOFLUX_NVCC}. Delete ${CMAKE_BINARY_DIR}, and run "
                        "this again with -DCMAKE_CXX_COMPILER=${accepted}.")
  endif()
endfunction()
