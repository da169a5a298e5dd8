#pragma once

#include <vector>

#include "case/case.hpp"
#include "cli/command.hpp"
#include "io/folder_options.hpp"

namespace chronoflux::cli {

inline constexpr const char* case_argument = "CASE.json";

/// The case file and --set, followed by `more`.
std::vector<Option> case_options(const std::vector<Option>& more = {});

/// Reads the case that those options name. Collective.
Case load_case(const Arguments& arguments, const Communicator& world);

/// Reads --output, --overwrite and --resume. The default folder is named after the `input` file.
FolderOptions folder_options(const Arguments& arguments, const std::filesystem::path& input);

}  // namespace chronoflux::cli
