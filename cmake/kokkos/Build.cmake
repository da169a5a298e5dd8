# Builds Kokkos and Kokkos Kernels into the cache, once for each source, compiler and set of options.

# Configures, builds and installs one package. The output goes to a log, which is shown if a step fails.
function(chronoflux_install_package source scratch)
  cmake_host_system_information(RESULT jobs QUERY NUMBER_OF_LOGICAL_CORES)
  if(NOT "$ENV{CMAKE_BUILD_PARALLEL_LEVEL}" STREQUAL "")
    set(jobs "$ENV{CMAKE_BUILD_PARALLEL_LEVEL}")
  endif()
  execute_process(COMMAND "${CMAKE_COMMAND}" -S "${source}" -B "${scratch}" -G "${CMAKE_GENERATOR}"
                          "-DCMAKE_MAKE_PROGRAM=${CMAKE_MAKE_PROGRAM}" ${ARGN}
                  RESULT_VARIABLE status OUTPUT_VARIABLE log ERROR_VARIABLE log)
  if(status EQUAL 0)
    execute_process(COMMAND "${CMAKE_COMMAND}" --build "${scratch}" --config Release --target install --parallel ${jobs}
                    RESULT_VARIABLE status OUTPUT_VARIABLE log ERROR_VARIABLE log)
  endif()
  if(NOT status EQUAL 0)
    message(NOTICE "${log}")
    message(FATAL_ERROR "Building ${source} in ${scratch} failed; its output is above.")
  endif()
endfunction()

# Sets `result` to the install prefix.
function(chronoflux_build_kokkos origin architecture result)
  set(source "${CHRONOFLUX_CACHE_DIR}/sources/${origin}")
  set(compiler "${CMAKE_CXX_COMPILER}")
  set(options)
  set(flags)
  set(tool)
  set(tool_version)
  if(architecture)
    chronoflux_gpu_options(${origin} ${architecture})
    # nvcc_wrapper must find the nvcc that launch-compiler.sh gives it.
    cmake_path(GET tool PARENT_PATH tool_folder)
    set(ENV{PATH} "${tool_folder}:$ENV{PATH}")
    unset(ENV{CUDA_ROOT})
    set(ENV{NVCC_WRAPPER_DEFAULT_COMPILER} "${CMAKE_CXX_COMPILER}")
  endif()
  set(common -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_STANDARD=17 -DCMAKE_CXX_EXTENSIONS=OFF
             -DCMAKE_POSITION_INDEPENDENT_CODE=ON -DCMAKE_INSTALL_LIBDIR=lib "-DCMAKE_CXX_COMPILER=${compiler}")
  chronoflux_compiler_settings("${flags}" settings)
  list(APPEND common ${settings})
  if(architecture)
    list(APPEND common -DCMAKE_CXX_COMPILER_LAUNCHER=)
  endif()
  set(core -DKokkos_ENABLE_${kokkos_device}=ON ${options})
  if(CHRONOFLUX_SANITIZE)
    list(APPEND core -DKokkos_ENABLE_DEBUG_BOUNDS_CHECK=ON)
  endif()
  # Without instantiations Kokkos Kernels builds in seconds, and its loops get this project's vector flags.
  set(kernels -DKokkosKernels_ADD_DEFAULT_ETI=OFF -DKokkosKernels_ENABLE_TPL_CUBLAS=OFF
              -DKokkosKernels_ENABLE_TPL_CUSPARSE=OFF -DKokkosKernels_ENABLE_TPL_CUSOLVER=OFF)

  # The user's come last, and so win.
  chronoflux_user_options(Kokkos chosen)
  list(APPEND core ${chosen})
  chronoflux_user_options(KokkosKernels chosen)
  list(APPEND kernels ${chosen})

  set(tools "${CMAKE_CXX_COMPILER};${CMAKE_CXX_COMPILER_ARG1};${CMAKE_CXX_COMPILER_VERSION};${tool};${tool_version}")
  if(CHRONOFLUX_BACKEND STREQUAL CUDA)
    list(APPEND tools "$ENV{NVCC_PREPEND_FLAGS}$ENV{NVCC_APPEND_FLAGS}")
  endif()
  if(EXISTS "${CMAKE_TOOLCHAIN_FILE}")
    file(SHA256 "${CMAKE_TOOLCHAIN_FILE}" toolchain)
    list(APPEND tools ${toolchain})
  endif()
  string(SHA256 key "${common};${core};${kernels};${tools}")
  string(SUBSTRING ${key} 0 10 key)
  string(TOLOWER ${origin}-${CHRONOFLUX_BACKEND}-${key} name)
  set(prefix "${CHRONOFLUX_CACHE_DIR}/kokkos/${name}")
  set(${result} "${prefix}" PARENT_SCOPE)

  file(LOCK "${prefix}.lock" GUARD FUNCTION)
  if(EXISTS "${prefix}/complete")
    return()
  endif()
  message(STATUS "Building Kokkos and Kokkos Kernels for ${CHRONOFLUX_BACKEND}; later builds reuse them")
  file(REMOVE_RECURSE "${prefix}" "${prefix}.build")
  list(APPEND common "-DCMAKE_INSTALL_PREFIX=${prefix}")
  if(origin STREQUAL distribution)
    # Parsing the same headers for each small file is most of the work.
    list(APPEND common -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=16)
  endif()
  chronoflux_install_package("${source}/kokkos" "${prefix}.build/kokkos" ${common} ${core})
  chronoflux_install_package("${source}/kokkos-kernels" "${prefix}.build/kokkos-kernels" ${common} ${kernels}
                             "-DKokkos_DIR=${prefix}/lib/cmake/Kokkos")
  file(REMOVE_RECURSE "${prefix}.build")
  file(TOUCH "${prefix}/complete")
endfunction()
