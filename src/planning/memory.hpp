#pragma once

#include <string>

#include "case/case.hpp"
#include "parallel/communicator.hpp"

namespace chronoflux {

/// One rank's needs in bytes, as doubles, so that an absurd case cannot overflow them.
struct MemoryNeed {
  double host = 0;
  double kernels = 0;
};

/// The host's copy of a state, for a frame or a snapshot, and its cell centres and profiles. A plane's
/// state is read a piece at a time.
double host_bytes(const Case& run, int components, int cells);

/// The process as it is before a run: code, libraries and MPI.
double program_bytes(const Communicator& communicator);

/// What is left for this rank of the machine, its control group and its limits.
MemoryNeed available_memory(const Communicator& communicator);

/// Throws InputError, which ends in `remedy`, if the need does not fit.
void require_memory(const Case& run, MemoryNeed need, MemoryNeed available, const std::string& remedy);

}  // namespace chronoflux
