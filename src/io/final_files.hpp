#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "parallel/level_reader.hpp"
#include "windows/result.hpp"

namespace chronoflux {

// The parts of final.csv. A cell's row ends with its variables, each after a comma.
void append_number(std::string& text, double value);
std::string state_header(const std::vector<std::string>& variables);
void append_cell(std::string& text, const std::vector<double>& state, std::size_t cells, std::size_t cell);

void write_final_csv(const std::filesystem::path& path, const DomainSettings& domain,
                     const std::vector<std::string>& variables, const LevelReader& state);

/// Describes the frames in `solution_name`, a file in the same folder, to ParaView.
void write_xdmf(const std::filesystem::path& path, const std::string& solution_name,
                const std::vector<std::string>& variables, const DomainSettings& domain,
                const std::vector<double>& times);

void write_error_map(const std::filesystem::path& path, const ErrorMap& map);

}  // namespace chronoflux
