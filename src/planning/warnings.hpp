#pragma once

#include <optional>
#include <string>

#include "planning/plan.hpp"
#include "planning/posed.hpp"

namespace chronoflux {

std::optional<std::string> cfl_warning(std::size_t level, double cfl, double stable);

/// Data that vary by less than the root of an absolute ε look smooth even at a shock.
std::optional<std::string> epsilon_warning(const Posed& posed);

/// For `time.steps` too few to carry a contact without ripples.
std::optional<std::string> contact_warning(const Posed& posed, const TimeGrid& grid);

std::optional<std::string> frames_warning(const Case& run);

}  // namespace chronoflux
