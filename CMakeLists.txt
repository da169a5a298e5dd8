cmake_minimum_required(VERSION 3.24)
include(cmake/kokkos/Nvcc.cmake)
chronoflux_choose_host_compiler()
project(
  chronoflux
  VERSION 0.1.0
  DESCRIPTION "Parallel-in-time solver for hyperbolic conservation laws"
  LANGUAGES C CXX)

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake" "${PROJECT_SOURCE_DIR}/cmake/modules")
include(GNUInstallDirs)
include(Options)
include(Dependencies)
include(kokkos/Provide)
include(CompilerFlags)
include(Library)
include(Program)

if(CHRONOFLUX_PYTHON AND EXISTS "${PROJECT_SOURCE_DIR}/src/python/CMakeLists.txt")
  add_subdirectory(src/python)
endif()
if(CHRONOFLUX_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(CHRONOFLUX_BENCHMARKS)
  add_subdirectory(perf)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(package/Install)
  include(package/Archives)
endif()
