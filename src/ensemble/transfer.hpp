#pragma once

#include "ensemble/ensemble.hpp"
#include "parallel/communicator.hpp"

namespace chronoflux {

/// To rank 0, and from another rank.
void send_members(const std::vector<MemberResult>& members, const Communicator& ranks);
std::vector<MemberResult> receive_members(std::int64_t count, int from, const Communicator& ranks);

void broadcast(EnsembleTally& tally, const Communicator& ranks);

}  // namespace chronoflux
