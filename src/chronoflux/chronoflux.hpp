#pragma once

// Public header: all that a program needs to run the built-in equations. docs/library.md lists what it
// promises; whatever else it brings in may change between releases.

#include <filesystem>
#include <string>
#include <vector>

#include "case/read_case.hpp"
#include "driver/solve.hpp"
#include "io/ensemble_in_folder.hpp"
#include "io/run_in_folder.hpp"
#include "parallel/communicator.hpp"
#include "planning/registry.hpp"
#include "support/error.hpp"
#include "support/version.hpp"

namespace chronoflux {

/// Reads a case file, with `key.path=value` overrides. Throws InputError.
inline Case read_case(const std::filesystem::path& file, const std::vector<std::string>& overrides = {}) {
  return read_case(file, overrides, catalog());
}

/// The same for JSON text, whose relative paths start at the working folder.
inline Case parse_case(const std::string& text, const std::vector<std::string>& overrides = {}) {
  return parse_case(text, "case", std::filesystem::current_path(), overrides, catalog());
}

}  // namespace chronoflux
