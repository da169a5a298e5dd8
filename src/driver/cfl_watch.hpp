#pragma once

#include <optional>
#include <string>

#include "driver/course.hpp"

namespace chronoflux {

/// Sets the window's CFL number. Turns the report into a failure if the solution has blown up while staying
/// finite, or has kept outrunning its step. Returns why the run or the window must begin again with more
/// steps, if it must.
std::optional<std::string> watch_cfl(const Setup& setup, const Course& course, const Window& window,
                                     WindowReport& report);

}  // namespace chronoflux
