#pragma once

#include <mpi.h>

#include <functional>
#include <optional>
#include <vector>

#include "case/case.hpp"
#include "driver/observer.hpp"
#include "driver/result.hpp"
#include "driver/snapshot.hpp"

namespace chronoflux {

struct SolveOptions {
  /// The ranks that share the time axis. With MPI_COMM_NULL the library makes no MPI call.
  MPI_Comm communicator = MPI_COMM_NULL;
  std::vector<Observer*> observers;
  /// Polled on every rank, on the calling thread. Anything but 0 (a signal's number) interrupts the run.
  std::function<int()> stop_requested;
  /// Goes on from here; read on rank 0. A later `time.end` than a finished snapshot's extends the run.
  std::optional<Snapshot> resume;
};

/// Decides steps, method, levels and windows without solving. Collective. Throws InputError.
Plan plan_run(const Case& run, MPI_Comm communicator = MPI_COMM_NULL);

/// Collective. A run that finds no solution returns its status; bad input throws InputError on every rank.
Result solve(const Case& run, const SolveOptions& options = {});

}  // namespace chronoflux
