#pragma once

// The words for a run that ends without a solution.

#include <string>
#include <vector>

#include "driver/course.hpp"

namespace chronoflux {

/// `state` is in the case's units.
std::string describe_blow_up(const Case& run, const std::vector<double>& state, double time);

/// Of the window that starts where the course stands.
std::string describe_failure(const Case& run, const Course& course, const WindowReport& report);

}  // namespace chronoflux
