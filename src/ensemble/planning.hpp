#pragma once

#include "case/members.hpp"
#include "ensemble/ensemble.hpp"
#include "parallel/communicator.hpp"

namespace chronoflux {

/// Collective. Throws InputError.
EnsemblePlan plan_groups(const Case& run, const Members& members, const EquationInfo& equation,
                         const Communicator& ranks);

}  // namespace chronoflux
