# The command-line program, bin/chronoflux.

find_package(CLI11 2 REQUIRED)

chronoflux_layer(bench FOLDERS src/bench LAYERS host LIBRARIES fmt::fmt ${json} OPTIMIZE 1)

file(GLOB sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/cli/*.cpp")
if(EXISTS "${PROJECT_SOURCE_DIR}/src/cli/main.cpp")
  add_executable(chronoflux ${sources})
  chronoflux_own_target(chronoflux OPTIMIZE 0)
  target_link_libraries(chronoflux PRIVATE chronoflux_bench CLI11::CLI11 fmt::fmt ${json})
  set_target_properties(chronoflux PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
endif()
