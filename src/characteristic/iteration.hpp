#pragma once

#include <memory>

#include "characteristic/design.hpp"
#include "mgrit/iteration.hpp"
#include "parallel/communicator.hpp"

namespace chronoflux {

std::unique_ptr<Iteration> make_characteristic_iteration(const Model& model, const Design& design,
                                                         const Slab& slab, const Communicator& communicator,
                                                         Effort& effort);
std::int64_t characteristic_iteration_bytes(const Model& model, const Design& design, const Slab& slab);

}  // namespace chronoflux
