# Two components: `program` (the program, cases and manual) and `development` (the library and its CMake package).

include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/chronoflux")
set(private_dir "${CMAKE_INSTALL_LIBDIR}/chronoflux")

if(TARGET chronoflux)
  set_target_properties(chronoflux PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS chronoflux COMPONENT program)
  install(DIRECTORY src/python/chronoflux DESTINATION "${python_package_dir}" COMPONENT program PATTERN __pycache__ EXCLUDE)
endif()
install(DIRECTORY configs/ DESTINATION "${CMAKE_INSTALL_DATADIR}/chronoflux/configs" COMPONENT program)
install(FILES CITATION.cff LICENSE README.md TYPE DOC COMPONENT program OPTIONAL)
install(DIRECTORY docs TYPE DOC COMPONENT program PATTERN build EXCLUDE)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME development)

get_property(targets GLOBAL PROPERTY CHRONOFLUX_LAYERS)
list(REMOVE_ITEM targets chronoflux_bench)
list(APPEND targets chronoflux_base chronoflux_kokkos chronoflux_version chronoflux_host chronoflux_chronoflux)
foreach(target IN LISTS targets)
  string(REGEX REPLACE "^chronoflux_" "" name ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
endforeach()
install(TARGETS ${targets} EXPORT chronoflux ARCHIVE DESTINATION "${private_dir}" COMPONENT development)
install(EXPORT chronoflux NAMESPACE chronoflux:: FILE chronofluxTargets.cmake DESTINATION "${package_dir}")

# Only chronoflux/*.hpp is public. A user's own equation instantiates the kernels, so detail/ must be there too.
install(DIRECTORY src/chronoflux TYPE INCLUDE FILES_MATCHING PATTERN *.hpp)
install(DIRECTORY kernels src/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/chronoflux/detail"
        FILES_MATCHING PATTERN *.hpp REGEX "/src/(bench|chronoflux|cli|python)$" EXCLUDE)

# A Kokkos from the cache goes along, so that the installation outlives the cache.
if(chronoflux_kokkos_prefix)
  install(DIRECTORY "${chronoflux_kokkos_prefix}/" DESTINATION "${private_dir}/kokkos" USE_SOURCE_PERMISSIONS
          PATTERN complete EXCLUDE)
  foreach(package kokkos kokkos-kernels)
    install(FILES "${CHRONOFLUX_CACHE_DIR}/sources/${kokkos_origin}/${package}/LICENSE"
            DESTINATION "${private_dir}/kokkos" RENAME LICENSE.${package})
  endforeach()
  set(Kokkos_DIR "\${CMAKE_CURRENT_LIST_DIR}/../../chronoflux/kokkos/lib/cmake/Kokkos")
  set(KokkosKernels_DIR "${Kokkos_DIR}Kernels")
endif()

configure_file(cmake/package/chronofluxConfig.cmake.in package/chronofluxConfig.cmake @ONLY)
write_basic_package_version_file(package/chronofluxConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/package/chronofluxConfig.cmake"
              "${PROJECT_BINARY_DIR}/package/chronofluxConfigVersion.cmake" cmake/Dependencies.cmake
              cmake/modules/FindMuParser.cmake cmake/kokkos/DeviceCompiler.cmake cmake/kokkos/launch-compiler.sh
        DESTINATION "${package_dir}")
