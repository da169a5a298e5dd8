#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "case/text.hpp"

namespace chronoflux {

/// The columns that a CSV file is read for.
struct ColumnRequest {
  /// The file must have one of these whole. It is the first of those that it has most names of.
  std::vector<Names> sets;
  std::string description;  ///< Of the sets, for messages.
  Names optional;
  std::int64_t most_rows = 0;  ///< Later rows are checked and counted, but not kept.
};

struct Column {
  std::string name;
  std::size_t index = 0;
  std::vector<double> values;
};

struct ColumnTable {
  std::vector<Column> columns;     ///< The set's, and then the optional ones that the file has.
  std::vector<std::int64_t> rows;  ///< Where each value stands in the file.
  std::int64_t row_count = 0;
};

/// Finds the columns by name. Throws InputError.
ColumnTable parse_columns(std::string bytes, const std::string& source, const ColumnRequest& request);

/// Of the file that a case's `key` names. A run reads it more than once, so it must be a stored file.
std::string read_data_file(const std::filesystem::path& file, const std::string& key, std::size_t most_bytes,
                           const std::string& limit);

}  // namespace chronoflux
