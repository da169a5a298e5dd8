#pragma once

#include <cstdint>
#include <string>

#include "case/case.hpp"
#include "cli/console.hpp"
#include "planning/plan.hpp"
#include "support/byte_size.hpp"

namespace chronoflux::cli {

/// The problem, the method and why, the windows, and a table of the levels.
void show_plan(Console& console, const Case& run, const Plan& plan);

/// "1 window", "2 windows".
std::string counted(std::int64_t count, const std::string& noun);
std::string duration_text(double seconds);
std::string cost_text(double work_ratio, double critical_path_speedup);

}  // namespace chronoflux::cli
