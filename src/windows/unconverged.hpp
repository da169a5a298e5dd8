#pragma once

#include <string>

#include "mgrit/allowance.hpp"
#include "mgrit/stopping.hpp"
#include "planning/setup.hpp"
#include "windows/result.hpp"

namespace chronoflux {

/// Says what keeps an iteration's last iterate from being the solution.
std::string describe_unconverged(const Setup& setup, const Iterate& last, Verdict verdict, bool stalled,
                                 const Allowance::Laggard& laggard);

}  // namespace chronoflux
