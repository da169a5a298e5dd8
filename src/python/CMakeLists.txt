# The Python package. An ordinary build stages it in <build>/python; pip installs the component `python`.

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.9 CONFIG REQUIRED)

set(stage "${PROJECT_BINARY_DIR}/python/chronoflux")
pybind11_add_module(_core MODULE NO_EXTRAS bindings.cpp)
chronoflux_own_target(_core OPTIMIZE 0)
target_link_libraries(_core PRIVATE chronoflux::host)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY "$<1:${stage}>")

# The package carries the paper's studies, so that `python3 -m chronoflux.paper` works wherever it is installed.
set(package "${CMAKE_CURRENT_SOURCE_DIR}/chronoflux")
file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${package}/*.py" "${package}/*.pyi" "${package}/py.typed")
file(GLOB studies CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/configs/paper/*.json")
set(staged)
foreach(source IN LISTS sources studies)
  file(RELATIVE_PATH name "${package}" "${source}")
  if(source IN_LIST studies)
    cmake_path(GET source FILENAME name)
    set(name "paper/studies/${name}")
  endif()
  add_custom_command(
    OUTPUT "${stage}/${name}"
    COMMAND "${CMAKE_COMMAND}" -E copy "${source}" "${stage}/${name}"
    DEPENDS "${source}"
    COMMENT "Staging chronoflux/${name}"
    VERBATIM)
  list(APPEND staged "${stage}/${name}")
endforeach()
add_custom_target(chronoflux_python ALL DEPENDS ${staged})
add_dependencies(chronoflux_python _core)

if(SKBUILD)
  # The MPI and HDF5 that were found may lie outside the loader's path.
  set_target_properties(_core chronoflux PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS _core LIBRARY DESTINATION chronoflux COMPONENT python)
  install(TARGETS chronoflux RUNTIME DESTINATION "${SKBUILD_SCRIPTS_DIR}" COMPONENT python)
  install(FILES ${studies} DESTINATION chronoflux/paper/studies COMPONENT python)
endif()
