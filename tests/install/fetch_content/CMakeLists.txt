# Builds the traffic example against the chronoflux at REPOSITORY, a git URL.
cmake_minimum_required(VERSION 3.24)
project(fetch_content LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(chronoflux GIT_REPOSITORY "${REPOSITORY}" GIT_TAG "${COMMIT}")
FetchContent_MakeAvailable(chronoflux)

add_executable(traffic "${chronoflux_SOURCE_DIR}/docs/examples/traffic/traffic.cpp")
target_link_libraries(traffic PRIVATE chronoflux::chronoflux)
