#pragma once

#include <cstring>
#include <string>
#include <type_traits>

#include "parallel/communicator.hpp"
#include "planning/snapshot.hpp"
#include "windows/result.hpp"

namespace chronoflux {

/// A window that converged early counts with its last iterate in all later ones.
void add_window(Tally& total, const Tally& window);

Iterate iterate_of(const Tally& tally, int iteration, double initial_norm);

/// Gives every rank the snapshot of rank 0, without its state.
void broadcast(Snapshot& snapshot, const Communicator& communicator);

template <class Value>
void broadcast_plain(Value& value, const Communicator& communicator) {
  static_assert(std::is_trivially_copyable_v<Value>);
  std::string bytes(reinterpret_cast<const char*>(&value), sizeof value);
  communicator.broadcast(bytes);
  std::memcpy(static_cast<void*>(&value), bytes.data(), sizeof value);
}

}  // namespace chronoflux
