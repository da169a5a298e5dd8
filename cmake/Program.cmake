# The command-line program, bin/chronoflux.

find_package(CLI11 2 REQUIRED)

chronoflux_layer(bench FOLDERS src/bench LAYERS host LIBRARIES fmt::fmt ${json} OPTIMIZE 1)

file(GLOB sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/cli/*.cpp")
if(EXISTS "${PROJECT_SOURCE_DIR}/src/cli/main.cpp")
  add_executable(chronoflux ${sources})
  chronoflux_own_target(chronoflux OPTIMIZE 0)
  target_link_libraries(chronoflux PRIVATE chronoflux_bench CLI11::CLI11 fmt::fmt ${json})
  set_target_properties(chronoflux PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

  # `chronoflux plot` finds the Python package by this path, in the build tree too.
  set(python_package_dir "${CMAKE_INSTALL_DATADIR}/chronoflux/python")
  cmake_path(ABSOLUTE_PATH python_package_dir BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}" OUTPUT_VARIABLE python_path)
  cmake_path(RELATIVE_PATH python_path BASE_DIRECTORY "${CMAKE_INSTALL_FULL_BINDIR}")
  target_compile_definitions(chronoflux PRIVATE "CHRONOFLUX_PROGRAM_TO_PYTHON=\"${python_path}\"")
  cmake_path(ABSOLUTE_PATH python_path BASE_DIRECTORY "${PROJECT_BINARY_DIR}/bin" NORMALIZE)
  cmake_path(IS_PREFIX PROJECT_BINARY_DIR "${python_path}" is_inside)
  if(is_inside)
    file(MAKE_DIRECTORY "${python_path}")
    file(CREATE_LINK "${PROJECT_SOURCE_DIR}/src/python/chronoflux" "${python_path}/chronoflux" SYMBOLIC)
  endif()
endif()
