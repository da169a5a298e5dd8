#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "case/case.hpp"

namespace chronoflux {

/// Initial data from a CSV file.
struct InitialTable {
  InitialSettings initial;         ///< `values` holds the conserved variables, or else the primitive ones.
  std::vector<std::int64_t> rows;  ///< Where each cell stands in the file.
};

/// Finds the columns by name, and checks the rows against the grid. Throws InputError.
InitialTable parse_initial_table(std::string bytes, const std::string& source, const DomainSettings& domain,
                                 const EquationInfo& equation);

InitialTable read_initial_table(const std::filesystem::path& file, const DomainSettings& domain,
                                const EquationInfo& equation);

}  // namespace chronoflux
