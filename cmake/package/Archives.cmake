# `cpack` makes a .deb and a tarball, each with both components of Install.cmake.

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_PACKAGE_CONTACT "The chronoflux developers")
set(CPACK_PACKAGE_VENDOR "${CPACK_PACKAGE_CONTACT}")
set(CPACK_PACKAGE_DESCRIPTION "WENO finite volumes and SSP Runge-Kutta inside MGRIT, on Kokkos and MPI.")
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
set(CPACK_INSTALL_CMAKE_PROJECTS)
foreach(component program development)
  list(APPEND CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR}" chronoflux ${component} /)
endforeach()

# The name warns of a package that needs the vector instructions of the machine that built it.
string(TOLOWER ${CHRONOFLUX_BACKEND} variant)
if(CHRONOFLUX_BACKEND STREQUAL OpenMP AND NOT CHRONOFLUX_PORTABLE)
  set(variant openmp-native)
endif()
set(CPACK_PACKAGE_FILE_NAME chronoflux-${PROJECT_VERSION}-${variant}-${CMAKE_SYSTEM_PROCESSOR})

set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "openmpi-bin, python3-h5py, python3-matplotlib, python3-numpy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, libfmt-dev, libhdf5-dev, libmuparser-dev, libopenmpi-dev, zlib1g-dev")

include(CPack)
