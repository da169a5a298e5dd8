#pragma once

// The words for a run that ends without a solution.

#include <string>

#include "driver/course.hpp"

namespace chronoflux {

/// Collective among the ranks in space.
std::string describe_blow_up(const Setup& setup, Rows state, double time);

/// Of the window that starts where the course stands.
std::string describe_failure(const Case& run, const Course& course, const WindowReport& report);

}  // namespace chronoflux
