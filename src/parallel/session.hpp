#pragma once

#include <mpi.h>

namespace chronoflux {

/// Starts MPI if a launcher such as mpirun or srun started this process, and stops only an MPI that it
/// started. Throws if MPI leaves the launcher's tasks unconnected.
class MpiSession {
 public:
  MpiSession();
  ~MpiSession();
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;

  /// MPI_COMM_WORLD, or MPI_COMM_NULL where MPI is not running.
  MPI_Comm world() const { return world_; }

 private:
  MPI_Comm world_ = MPI_COMM_NULL;
  bool owned_ = false;
};

bool mpi_is_running();

/// 1 for MPI_COMM_NULL.
int size_of(MPI_Comm communicator);

}  // namespace chronoflux
