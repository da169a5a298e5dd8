#pragma once

#include "driver/course.hpp"
#include "windows/result.hpp"

namespace chronoflux {

/// Fills in what a result says of the whole run, once its status and message are set. `failed_steps` are
/// those of a window that was tried and not passed. The final state is left to the caller.
void summarise(const Setup& setup, const Course& course, std::int64_t failed_steps, Result& result);

}  // namespace chronoflux
