#pragma once

#include <memory>

#include "kernels/interface/peers.hpp"
#include "parallel/communicator.hpp"

namespace chronoflux {

/// The kernels' view of the ranks that share a time level. The communicator must outlive it.
std::shared_ptr<const Peers> make_peers(const Communicator& in_space);

}  // namespace chronoflux
