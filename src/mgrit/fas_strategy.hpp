#pragma once

#include "mgrit/coarse_operator.hpp"

namespace chronoflux {

// The coarse operators that are themselves time steppers. A plan has no coarse level if the user asked for
// one level, or left the levels open and even the first coarse one would be unstable.
std::unique_ptr<Strategy> plan_rediscretize(const Task& task);
std::unique_ptr<Strategy> plan_matched0(const Task& task);
std::unique_ptr<Strategy> plan_matched1(const Task& task);
std::unique_ptr<Strategy> plan_space_time(const Task& task);

/// The scheme in a few words.
std::string describe(const Scheme& scheme);

/// The CFL number up to which a scheme is stable through shocks; 0 if there is none.
double stable_cfl(const Scheme& scheme);

}  // namespace chronoflux
