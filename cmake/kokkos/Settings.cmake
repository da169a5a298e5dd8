# The user's choices that a Kokkos built by chronoflux must share. All of them enter its cache key.

# Sets `result` to -D arguments for the cache variables that are named `package`_*, but for those that locate it.
function(chronoflux_user_options package result)
  get_cmake_property(names CACHE_VARIABLES)
  list(FILTER names INCLUDE REGEX "^${package}_")
  list(FILTER names EXCLUDE REGEX "^${package}_(DIR|ROOT|COMPILE_LAUNCHER|NVCC_WRAPPER)$")
  list(SORT names)
  set(arguments)
  foreach(name IN LISTS names)
    list(APPEND arguments "-D${name}=$CACHE{${name}}")
  endforeach()
  set(${result} ${arguments} PARENT_SCOPE)
endfunction()

# Sets `result` to -D arguments for the compiler's flags, after `flags`, and for the machine that it compiles for.
function(chronoflux_compiler_settings flags result)
  # Kokkos's warnings are not the user's to mend.
  string(REGEX REPLACE "(^| )-Werror[^ ]*" "" flags "${flags} ${CMAKE_CXX_FLAGS}")
  string(STRIP "${flags}" flags)
  set(arguments "-DCMAKE_CXX_FLAGS=${flags}")
  set(names CMAKE_CXX_FLAGS_RELEASE CMAKE_EXE_LINKER_FLAGS CMAKE_CXX_COMPILER_TARGET CMAKE_SYSROOT CMAKE_TOOLCHAIN_FILE)
  if(CMAKE_CROSSCOMPILING)
    list(APPEND names CMAKE_SYSTEM_NAME CMAKE_SYSTEM_PROCESSOR)
  endif()
  foreach(name IN LISTS names)
    if(NOT "${${name}}" STREQUAL "")
      list(APPEND arguments "-D${name}=${${name}}")
    endif()
  endforeach()
  set(${result} ${arguments} PARENT_SCOPE)
endfunction()
