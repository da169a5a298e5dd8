#pragma once

#include <mpi.h>

#include <vector>

namespace chronoflux {

/// The threads for a rank that may run on the processors `own`, where `users[p]` ranks may run on processor
/// p. Each processor is split evenly among its users.
int thread_share(const std::vector<int>& own, const std::vector<int>& users);

/// The same for this process. Collective over `machine`, the ranks that share its memory.
int thread_share(MPI_Comm machine);

}  // namespace chronoflux
