# One static library per layer, each using only those above it here, and chronoflux::chronoflux over them all.

find_package(nlohmann_json 3.9 REQUIRED)

# Defines chronoflux_<name> from the .cpp files under FOLDERS. LAYERS are the layers that it uses, and LIBRARIES
# the outside libraries that its sources, but not its headers, include.
function(chronoflux_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "OPTIMIZE;EXCLUDE" "FOLDERS;LAYERS;LIBRARIES")
  set(sources)
  foreach(folder IN LISTS arg_FOLDERS)
    file(GLOB_RECURSE found CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/${folder}/*.cpp")
    list(APPEND sources ${found})
  endforeach()
  list(REMOVE_DUPLICATES sources)
  if(arg_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX "${arg_EXCLUDE}")
  endif()
  list(TRANSFORM arg_LAYERS PREPEND chronoflux_)

  set(target chronoflux_${name})
  if(sources)
    add_library(${target} STATIC ${sources})
    chronoflux_own_target(${target} OPTIMIZE ${arg_OPTIMIZE})
    target_link_libraries(${target} PUBLIC ${arg_LAYERS} PRIVATE ${arg_LIBRARIES})
    set_target_properties(${target} PROPERTIES ARCHIVE_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
  else()
    add_library(${target} INTERFACE)
    target_link_libraries(${target} INTERFACE chronoflux_base ${arg_LAYERS})
  endif()
  set_property(GLOBAL APPEND PROPERTY CHRONOFLUX_LAYERS ${target})
endfunction()

set(json "$<BUILD_INTERFACE:nlohmann_json::nlohmann_json>")
chronoflux_layer(support FOLDERS src/support kernels/interface EXCLUDE version.cpp LIBRARIES fmt::fmt OPTIMIZE 2)
# The equations take longest to compile, so they come first.
file(GLOB equations CONFIGURE_DEPENDS kernels/equations/*.cpp)
set(units)
foreach(dimensions 2 1)
  foreach(real double float)
    set(target chronoflux_${real}_${dimensions}d_equations)
    set(sources ${equations})
    if(dimensions EQUAL 2)
      list(FILTER sources EXCLUDE REGEX "buckley_leverett.cpp$")
    endif()
    add_library(${target} OBJECT ${sources})
    chronoflux_own_target(${target} OPTIMIZE 3)
    target_link_libraries(${target} PRIVATE chronoflux_kokkos)
    target_compile_definitions(${target} PRIVATE CHRONOFLUX_UNIT_REAL=${real} CHRONOFLUX_UNIT_DIMENSIONS=${dimensions})
    list(APPEND units ${target})
  endforeach()
endforeach()
chronoflux_layer(kernels FOLDERS kernels EXCLUDE "^kernels/(interface|equations)/"
                 LAYERS support LIBRARIES chronoflux_kokkos OPTIMIZE 3)
foreach(target IN LISTS units)
  target_sources(chronoflux_kernels PRIVATE $<TARGET_OBJECTS:${target}>)
endforeach()
if(CHRONOFLUX_KERNEL_RESOURCES AND CHRONOFLUX_BACKEND STREQUAL CUDA)
  foreach(target chronoflux_kernels ${units})
    target_compile_options(${target} PRIVATE -Xptxas=-v)
  endforeach()
endif()
chronoflux_layer(case FOLDERS src/case LAYERS support LIBRARIES fmt::fmt ${json} MuParser::MuParser OPTIMIZE 1)
chronoflux_layer(parallel FOLDERS src/parallel LAYERS kernels LIBRARIES fmt::fmt OPTIMIZE 2)
chronoflux_layer(mgrit FOLDERS src/mgrit LAYERS case parallel kernels LIBRARIES fmt::fmt OPTIMIZE 2)
chronoflux_layer(characteristic FOLDERS src/characteristic LAYERS mgrit LIBRARIES fmt::fmt OPTIMIZE 2)
chronoflux_layer(planning FOLDERS src/planning LAYERS characteristic LIBRARIES fmt::fmt OPTIMIZE 1)
chronoflux_layer(windows FOLDERS src/windows LAYERS planning LIBRARIES fmt::fmt OPTIMIZE 1)
chronoflux_layer(driver FOLDERS src/driver LAYERS windows version LIBRARIES fmt::fmt OPTIMIZE 1)
chronoflux_layer(ensemble FOLDERS src/ensemble LAYERS driver LIBRARIES fmt::fmt OPTIMIZE 1)
chronoflux_layer(io FOLDERS src/io LAYERS ensemble LIBRARIES fmt::fmt ${json} HDF5::HDF5 ZLIB::ZLIB OPTIMIZE 1)
chronoflux_layer(study FOLDERS src/study LAYERS io LIBRARIES fmt::fmt ${json} OPTIMIZE 1)

# A library of its own, so that a new commit recompiles one small file.
set(version_header "${PROJECT_BINARY_DIR}/generated/build_version.hpp")
add_custom_target(
  chronoflux_read_commit
  COMMAND "${CMAKE_COMMAND}" "-DSOURCE_DIR=${PROJECT_SOURCE_DIR}" -DVERSION=${PROJECT_VERSION}
          "-DOUTPUT=${version_header}" -P "${PROJECT_SOURCE_DIR}/cmake/WriteVersion.cmake"
  BYPRODUCTS "${version_header}"
  COMMENT "Reading the commit"
  VERBATIM)
add_library(chronoflux_version STATIC src/support/version.cpp)
chronoflux_own_target(chronoflux_version)
add_dependencies(chronoflux_version chronoflux_read_commit)
target_include_directories(chronoflux_version PRIVATE "${PROJECT_BINARY_DIR}/generated")
set_target_properties(chronoflux_version PROPERTIES ARCHIVE_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")

# chronoflux::host is the whole library for code that defines no equation, and so needs no device compiler.
add_library(chronoflux_host INTERFACE)
target_link_libraries(chronoflux_host INTERFACE chronoflux_study)
add_library(chronoflux::host ALIAS chronoflux_host)

add_library(chronoflux_chronoflux INTERFACE)
target_link_libraries(chronoflux_chronoflux INTERFACE chronoflux_host chronoflux_kokkos)
add_library(chronoflux::chronoflux ALIAS chronoflux_chronoflux)
