#pragma once

#include "mgrit/coarse_operator.hpp"

namespace chronoflux {

// The coarse operators that are themselves time steppers. A plan has no coarse level if the user asked for
// one level, or left the levels open and even the first coarse one would be unstable.
std::unique_ptr<Strategy> plan_rediscretize(const Task& task);
std::unique_ptr<Strategy> plan_matched0(const Task& task);
std::unique_ptr<Strategy> plan_matched1(const Task& task);
std::unique_ptr<Strategy> plan_space_time(const Task& task);

}  // namespace chronoflux
