#pragma once

#include <mpi.h>

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "case/case.hpp"
#include "driver/observer.hpp"
#include "kernels/interface/block.hpp"
#include "kernels/interface/space.hpp"
#include "planning/snapshot.hpp"
#include "windows/result.hpp"

namespace chronoflux {

struct SolveOptions {
  /// The ranks that share the run, in time and for a plane in space. With MPI_COMM_NULL the library makes no
  /// MPI call.
  MPI_Comm communicator = MPI_COMM_NULL;
  std::vector<Observer*> observers;
  /// Polled on every rank, on the calling thread. Anything but 0 (a signal's number) interrupts the run.
  std::function<int()> stop_requested;
  /// Goes on from here; read on rank 0. A later `time.end` than a finished snapshot's extends the run.
  std::optional<Snapshot> resume;
  /// In place of that snapshot's own state, which it then need not hold.
  std::shared_ptr<const LevelReader> resume_state{};
  /// If false, `Result::final_state` stays empty, and no rank needs room for a whole plane.
  bool returns_final_state = true;
};

/// Throws InputError for what belongs to an ensemble.
void require_single_run(const Case& run);

/// Decides steps, method, levels and windows without solving. Collective. Throws InputError.
Plan plan_run(const Case& run, MPI_Comm communicator = MPI_COMM_NULL);

/// Collective. A run that finds no solution returns its status; bad input throws InputError on every rank.
Result solve(const Case& run, const SolveOptions& options = {});

/// What <chronoflux/views.hpp> adds to a solve. The rows are one time level each, in the case's units.
struct DeviceStates {
  std::optional<Space> space;
  Rows initial;  ///< In place of the case's own, if it exists.
  Rows final;    ///< In place of `Result::final_state`, if it exists.
};

Result solve_on_device(const Case& run, const DeviceStates& states, const SolveOptions& options);

}  // namespace chronoflux
