#pragma once

#include <memory>

#include "characteristic/design.hpp"
#include "mgrit/coarse_operator.hpp"

namespace chronoflux {

/// The case's choices, and defaults for the rest. Throws InputError for settings that have no meaning here.
Design choose_design(const Task& task);
std::unique_ptr<Strategy> make_characteristic_strategy(const Task& task, const Design& design);

std::unique_ptr<Strategy> plan_characteristic(const Task& task);

}  // namespace chronoflux
