# A project of its own, built against an installed chronoflux:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build && build/traffic
cmake_minimum_required(VERSION 3.24)
project(traffic LANGUAGES CXX)

find_package(chronoflux 0.1 REQUIRED)

add_executable(traffic traffic.cpp)
target_link_libraries(traffic PRIVATE chronoflux::chronoflux)
