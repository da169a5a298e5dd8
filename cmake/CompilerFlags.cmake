# chronoflux_base: what every translation unit needs. chronoflux_kokkos: what one that holds kernels needs.

include(CheckCXXCompilerFlag)

add_library(chronoflux_base INTERFACE)
target_compile_features(chronoflux_base INTERFACE cxx_std_17)
target_include_directories(
  chronoflux_base INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>" "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>"
                            "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>"
                            "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/chronoflux/detail>")
target_compile_definitions(chronoflux_base INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(chronoflux_base INTERFACE MPI::MPI_C)
if(CHRONOFLUX_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(chronoflux_base INTERFACE ${sanitizers} -fno-omit-frame-pointer)
  target_compile_definitions(chronoflux_base INTERFACE _GLIBCXX_ASSERTIONS)
  target_link_options(chronoflux_base INTERFACE ${sanitizers})
endif()

# Never -ffast-math: it removes the checks for NaN.
set(kernel_flags "$<IF:$<CONFIG:Debug>,-O1,-O3>" -fno-math-errno -fno-trapping-math)
if(CHRONOFLUX_BACKEND STREQUAL OpenMP)
  list(APPEND kernel_flags -fopenmp-simd)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT CHRONOFLUX_SANITIZE)
    # Interleaves the independent WENO chains of a system, which are too long for the core to overlap.
    list(APPEND kernel_flags -fschedule-insns -fsched-pressure)
  endif()
  if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
    # Clang vectorises no maximum that must skip NaN, and would warn of each such loop.
    list(APPEND kernel_flags -Wno-pass-failed)
  endif()
  if(NOT CHRONOFLUX_PORTABLE AND NOT CMAKE_CROSSCOMPILING)
    check_cxx_compiler_flag(-march=native CHRONOFLUX_HAS_MARCH_NATIVE)
    if(CHRONOFLUX_HAS_MARCH_NATIVE)
      list(APPEND kernel_flags -march=native)
    endif()
    # Compilers stop at 256 bits unless told; the flag has no effect without AVX-512.
    check_cxx_compiler_flag(-mprefer-vector-width=512 CHRONOFLUX_HAS_VECTOR_WIDTH)
    if(CHRONOFLUX_HAS_VECTOR_WIDTH)
      list(APPEND kernel_flags -mprefer-vector-width=512)
    endif()
  endif()
endif()

if(CHRONOFLUX_BACKEND STREQUAL CUDA)
  # Lets kernels call the standard library's constexpr functions, as every other back end does.
  list(APPEND kernel_flags --expt-relaxed-constexpr)
endif()

add_library(chronoflux_kokkos INTERFACE)
target_link_libraries(chronoflux_kokkos INTERFACE Kokkos::kokkos Kokkos::kokkoskernels)
if(CHRONOFLUX_BACKEND STREQUAL HIP AND gpu_architecture)
  # Or hipcc looks for a GPU when it links.
  target_link_options(chronoflux_kokkos INTERFACE --offload-arch=${gpu_architecture})
endif()
if(CHRONOFLUX_SANITIZE)
  # These checks take the address of every small vector, which then leaves its registers and slows the kernels.
  # Accesses to arrays, and integer overflow, are still checked.
  list(APPEND kernel_flags -fno-sanitize-address-use-after-scope
       -fno-sanitize=null,alignment,object-size,pointer-overflow,vptr)
  # The tests spend their time in this unit. The others take longer to optimise than to run.
  list(APPEND kernel_flags "$<$<STREQUAL:$<TARGET_PROPERTY:NAME>,chronoflux_double_1d_equations>:-O2>")
  # The GPU's loop shape, run where the sanitizers can watch it.
  target_compile_definitions(chronoflux_kokkos INTERFACE CHRONOFLUX_DEVICE_LOOPS)
endif()
if(NOT CHRONOFLUX_VECTORIZE)
  list(APPEND kernel_flags -fno-tree-vectorize -fno-tree-slp-vectorize)
  target_compile_definitions(chronoflux_kokkos INTERFACE CHRONOFLUX_NO_SIMD)
endif()
target_compile_options(chronoflux_kokkos INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${kernel_flags}>")

# Gives one of the project's own targets its warnings. OPTIMIZE lowers a release build's level for code that
# takes longer to compile than it will ever run.
function(chronoflux_own_target target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" OPTIMIZE "")
  target_link_libraries(${target} PUBLIC chronoflux_base)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${CHRONOFLUX_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  if(CHRONOFLUX_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(DEFINED arg_OPTIMIZE)
    target_compile_options(${target} PRIVATE "$<$<CONFIG:Release>:-O${arg_OPTIMIZE}>")
  endif()
endfunction()
