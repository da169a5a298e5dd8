#pragma once

#include <optional>
#include <string>

#include "driver/setup.hpp"

namespace chronoflux {

std::optional<std::string> cfl_warning(std::size_t level, double cfl, double stable);

/// WENO's epsilon is absolute, so data that vary by less than its root look smooth even at a shock.
std::optional<std::string> epsilon_warning(const Setup& setup, double peak_speed);

}  // namespace chronoflux
