# Sends every compile and link command that depends on Kokkos to the device compiler, and leaves the rest to the
# faster host compiler. Include it after find_package(Kokkos). The installed package does so too.
# Kokkos's own launcher is not used: it splits paths at spaces, and gives up behind ccache.

if(Kokkos_ENABLE_CUDA OR Kokkos_ENABLE_HIP)
  if(Kokkos_CXX_COMPILER_ID STREQUAL NVIDIA)
    find_program(chronoflux_device_compiler nvcc_wrapper HINTS "${Kokkos_DIR}/../../../bin" REQUIRED NO_CACHE)
  else()
    set(chronoflux_device_compiler "${Kokkos_CXX_COMPILER}")
  endif()
  cmake_path(GET CMAKE_CXX_COMPILER FILENAME chronoflux_host_compiler_name)
  if(NOT chronoflux_host_compiler_name MATCHES "^(nvcc_wrapper|hipcc)$")
    foreach(rule RULE_LAUNCH_COMPILE RULE_LAUNCH_LINK)
      set_property(GLOBAL PROPERTY ${rule} "bash \"${CMAKE_CURRENT_LIST_DIR}/launch-compiler.sh\" \
\"${chronoflux_device_compiler}\" \"${CMAKE_CXX_COMPILER}\" \"${CHRONOFLUX_NVCC}\"")
    endforeach()
  endif()
endif()
