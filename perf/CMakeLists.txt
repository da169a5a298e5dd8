# Each .cpp file here is one Google Benchmark program.

find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(perf_${name} "${source}")
  chronoflux_own_target(perf_${name} OPTIMIZE 2)
  target_link_libraries(perf_${name} PRIVATE chronoflux_bench chronoflux::chronoflux fmt::fmt benchmark::benchmark_main)
  set_target_properties(perf_${name} PROPERTIES OUTPUT_NAME ${name})
endforeach()
