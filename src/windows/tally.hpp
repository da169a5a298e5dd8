#pragma once

#include "parallel/communicator.hpp"
#include "planning/snapshot.hpp"
#include "windows/result.hpp"

namespace chronoflux {

/// A window that converged early counts with its last iterate in all later ones.
void add_window(Tally& total, const Tally& window);

Iterate iterate_of(const Tally& tally, int iteration, double initial_norm);

/// Gives every rank the snapshot of rank 0.
void broadcast(Snapshot& snapshot, const Communicator& communicator);

}  // namespace chronoflux
