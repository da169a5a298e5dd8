#pragma once

#include <vector>

#include "case/case.hpp"
#include "cli/command.hpp"

namespace chronoflux::cli {

inline constexpr const char* case_argument = "CASE.json";

/// The case file and --set, followed by `more`.
std::vector<Option> case_options(const std::vector<Option>& more = {});

/// Reads the case that those options name. Collective.
Case load_case(const Arguments& arguments, const Communicator& world);

}  // namespace chronoflux::cli
