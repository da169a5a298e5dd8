#include "parallel/processors.hpp"

#include <algorithm>

#include "kernels/interface/runtime.hpp"
#include "parallel/mpi_calls.hpp"

namespace chronoflux {

int thread_share(const std::vector<int>& own, const std::vector<int>& users) {
  double share = 1e-6;  // So that three thirds make one.
  for (const int processor : own) share += 1.0 / users.at(processor);
  return std::max(1, static_cast<int>(share));
}

int thread_share(MPI_Comm machine) {
  const std::vector<int> own = usable_processors();
  int count = own.back() + 1;
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPI_INT, MPI_MAX, machine));
  std::vector<int> users(count);
  for (const int processor : own) users[processor] = 1;
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, users.data(), count, MPI_INT, MPI_SUM, machine));
  return thread_share(own, users);
}

}  // namespace chronoflux
