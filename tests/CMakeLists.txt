# Each folder's .cpp files are one GoogleTest program, test_<folder>, and its test_*.py files one pytest run.
# A whole program is one CTest test, because starting Kokkos or MPI costs more than most tests do.

find_package(GTest REQUIRED)
find_package(nlohmann_json REQUIRED)

# Tests run side by side, so idle threads must sleep and nothing may be pinned to a core.
set(environment OMP_WAIT_POLICY=passive OMP_PROC_BIND=false OPENBLAS_NUM_THREADS=1
                OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_mpi_yield_when_idle=1)
set(mpiexec "${MPIEXEC_EXECUTABLE}")
execute_process(COMMAND "${MPIEXEC_EXECUTABLE}" --version OUTPUT_VARIABLE mpiexec_version ERROR_QUIET)
if(mpiexec_version MATCHES "Open ?(RTE|MPI)")
  # One machine needs no network, and probing for one takes most of a short run.
  list(APPEND mpiexec --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader)
endif()
if(CHRONOFLUX_SANITIZE)
  list(APPEND environment UBSAN_OPTIONS=print_stacktrace=1
       "LSAN_OPTIONS=print_suppressions=0:suppressions='${CMAKE_CURRENT_SOURCE_DIR}/support/leak_suppressions.txt'")
  # These run the same code as the others, on grids that take minutes under the sanitizers.
  set(long_tests SchemeError.Bounds* SchemeError.IsReached* Characteristic.NeedsAtMostTen* Characteristic.CountsWhatRan*
                 Characteristic.ConvergesForEveryStable* Characteristic.ASuccessIs* CharacteristicReference.The*
                 Cfl.ARunThatOutgrows* Reference.HistoriesOfMgrit Convergence.MeansEveryVariable*)
  list(JOIN long_tests ":" long_tests)
  list(APPEND environment GTEST_FILTER=-${long_tests})
  # MPI libraries leak from modules that they unload, which no suppression can name.
  list(PREPEND mpiexec env ASAN_OPTIONS=detect_leaks=0)
endif()
list(APPEND mpiexec ${MPIEXEC_PREFLAGS} ${MPIEXEC_NUMPROC_FLAG})

# A tool such as compute-sanitizer goes before each process. srun starts the processes itself, and pytest must stay
# outside it, since a task can start MPI only once.
separate_arguments(tool UNIX_COMMAND "${CHRONOFLUX_TEST_LAUNCHER}")
set(one_process ${tool})
if("${tool}" MATCHES "^([^;]*/)?srun(;|$)")
  set(mpiexec ${tool} -n)
  set(one_process ${tool} -n 1)
  set(tool)
endif()

function(chronoflux_test name threads)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 ENVIRONMENT "${environment};OMP_NUM_THREADS=${threads}")
endfunction()

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp)
set(helpers GTest::gtest GTest::gmock fmt::fmt nlohmann_json::nlohmann_json)
set(source_dir_definition "CHRONOFLUX_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\"")
if(sources)
  add_library(test_support STATIC ${sources})
  chronoflux_own_target(test_support OPTIMIZE 0)
  target_link_libraries(test_support PUBLIC ${helpers})
  target_compile_definitions(test_support PRIVATE "${source_dir_definition}")
  list(PREPEND helpers test_support)
endif()

# What a folder's program links, where that is not the host library and GoogleTest's own main.
set(case_libraries chronoflux_case GTest::gtest_main)
set(io_libraries chronoflux::host HDF5::HDF5 ZLIB::ZLIB GTest::gtest_main)
set(kernels_libraries chronoflux::chronoflux)
set(mpi_libraries chronoflux::host)

file(GLOB folders CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *)
list(REMOVE_ITEM folders compile_errors fuzz install main support)
foreach(folder IN LISTS folders)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(sources)
    if(NOT DEFINED ${folder}_libraries)
      set(${folder}_libraries chronoflux::host GTest::gtest_main)
    endif()
    file(GLOB main main/${folder}.cpp)
    add_executable(test_${folder} ${sources} ${main})
    chronoflux_own_target(test_${folder} OPTIMIZE 0)
    target_link_libraries(test_${folder} PRIVATE ${helpers} ${${folder}_libraries})
    target_compile_definitions(test_${folder} PRIVATE "${source_dir_definition}")
    set(program $<TARGET_FILE:test_${folder}> --gtest_brief=1)
    if(folder STREQUAL mpi)
      foreach(ranks 1 2 3 5)
        chronoflux_test(mpi_${ranks} 1 ${mpiexec} ${ranks} ${tool} ${program} --gtest_filter=-DeviceBuffers.*)
      endforeach()
      chronoflux_test(mpi_4 1 ${mpiexec} 4 ${tool} ${program} --gtest_filter=Ranks.ShareAPlaneInSpaceAndTime)
      chronoflux_test(device_buffers 1 ${mpiexec} 2 ${tool} ${program} --gtest_filter=DeviceBuffers.*)
    elseif(folder STREQUAL kernels)
      # Enough for teams of two and of three threads.
      chronoflux_test(kernels 3 ${one_process} ${program} --gtest_filter=-EveryKernel.*:Batch.*:Views.*)
      chronoflux_test(every_kernel 2 ${one_process} ${program} --gtest_filter=EveryKernel.*:Batch.*:Views.*)
    else()
      chronoflux_test(${folder} 2 ${one_process} ${program})
    endif()
  endif()

  file(GLOB scripts CONFIGURE_DEPENDS ${folder}/test_*.py)
  if(scripts AND (CHRONOFLUX_PYTHON OR NOT folder STREQUAL python))
    find_package(Python REQUIRED COMPONENTS Interpreter)
    list(JOIN mpiexec " " mpiexec_text)
    chronoflux_test(${folder}_pytest 1 ${tool} "${Python_EXECUTABLE}" -B -m pytest -q -ra -p no:cacheprovider
                    "${CMAKE_CURRENT_SOURCE_DIR}/${folder}")
    set_property(TEST ${folder}_pytest PROPERTY ENVIRONMENT_MODIFICATION
                 "CHRONOFLUX_PROGRAM=set:${PROJECT_BINARY_DIR}/bin/chronoflux" "CHRONOFLUX_MPIEXEC=set:${mpiexec_text}"
                 "PYTHONPATH=path_list_prepend:${PROJECT_BINARY_DIR}/python")
  endif()
endforeach()

set_tests_properties(every_kernel device_buffers PROPERTIES LABELS quick)

# Each of these files must fail to compile, with the text that follows "// expect: " on its first line.
file(GLOB sources CONFIGURE_DEPENDS compile_errors/*.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  set(target compile_error_${name})
  add_library(${target} OBJECT EXCLUDE_FROM_ALL "${source}")
  target_link_libraries(${target} PRIVATE chronoflux_base chronoflux_kokkos)
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  if(CHRONOFLUX_BACKEND STREQUAL OpenMP)
    target_compile_options(${target} PRIVATE -fsyntax-only)
  endif()
  chronoflux_test(${target} 1 "${CMAKE_COMMAND}" "-DBUILD_DIR=${CMAKE_BINARY_DIR}" -DTARGET=${target} "-DSOURCE=${source}"
                  -P "${PROJECT_SOURCE_DIR}/cmake/ExpectCompileError.cmake")
  set_tests_properties(${target} PROPERTIES RESOURCE_LOCK build_tree LABELS compiler)
endforeach()

# Other builds compile these. This target, which is never built, gives clang-tidy and editors their flags.
file(GLOB sources CONFIGURE_DEPENDS fuzz/*.cpp ../docs/examples/*/*.cpp)
add_library(built_elsewhere OBJECT EXCLUDE_FROM_ALL ${sources})
chronoflux_own_target(built_elsewhere)
target_link_libraries(built_elsewhere PRIVATE chronoflux::chronoflux fmt::fmt nlohmann_json::nlohmann_json)
set_target_properties(built_elsewhere PROPERTIES UNITY_BUILD OFF)

if(CHRONOFLUX_FUZZ)
  target_compile_options(chronoflux_case PRIVATE -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
  target_link_options(chronoflux_case INTERFACE -fsanitize=address,undefined)
  add_custom_target(fuzzers)
  file(GLOB sources CONFIGURE_DEPENDS fuzz/*.cpp)
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    string(REGEX REPLACE "^fuzz_|_fuzz(er)?$" "" name ${name})
    add_executable(fuzz_${name} "${source}")
    add_dependencies(fuzzers fuzz_${name})
    chronoflux_own_target(fuzz_${name} OPTIMIZE 1)
    target_compile_options(fuzz_${name} PRIVATE -fsanitize=fuzzer,address,undefined)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    target_link_libraries(fuzz_${name} PRIVATE chronoflux_case fmt::fmt nlohmann_json::nlohmann_json)
  endforeach()
  if(TARGET fuzz_study)
    # The study reader without the solver behind it.
    target_sources(fuzz_study PRIVATE ../src/study/study.cpp ../src/study/read_study.cpp ../src/study/table.cpp)
  endif()
endif()
