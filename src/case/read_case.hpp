#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "case/case.hpp"
#include "case/catalog.hpp"

namespace chronoflux {

/// Reads a case file and applies `key.path=value` overrides. Throws InputError.
Case read_case(const std::filesystem::path& file, const std::vector<std::string>& overrides,
               const Catalog& catalog);

/// The same for JSON text. `source` names it in messages; relative paths start at `folder`.
Case parse_case(const std::string& text, const std::string& source, const std::filesystem::path& folder,
                const std::vector<std::string>& overrides, const Catalog& catalog);

/// JSON text with every default filled in, which `parse_case` turns back into the same case.
std::string case_to_json(const Case& run);

}  // namespace chronoflux
