# The host libraries. The installed package includes this file too.

find_package(MPI REQUIRED COMPONENTS C)
find_package(fmt REQUIRED)
find_package(MuParser REQUIRED)
set(HDF5_PREFER_PARALLEL OFF)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)
