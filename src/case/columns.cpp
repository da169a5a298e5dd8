#include "case/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>
#include <system_error>
#include <utility>

#include "case/csv.hpp"
#include "case/text_file.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

struct Header {
  Names titles;
  char separator = ',';
  std::int64_t row = 0;
  std::size_t end = 0;               ///< Where the next row starts in the text.
  const Names* variables = nullptr;  ///< The set that it holds most of.
  std::size_t found = 0;

  bool complete() const { return variables != nullptr && found == variables->size(); }
};

/// Without a unit, as in "rho (kg/m3)".
std::string column_title(std::string_view field) {
  constexpr std::size_t longest_title = 100;
  return std::string(trimmed(field.substr(0, std::min(field.find_first_of("(["), longest_title))));
}

/// Reads a line as a header, with the separator and the set of variables that fit it best.
Header as_header(std::string_view line, const ColumnRequest& request) {
  if (starts_with(line, "#")) line.remove_prefix(1);  // As numpy.savetxt writes it.
  Header best;
  for (const char separator : {',', ';', '\t', '|', ' '}) {
    CsvRows rows(line, separator);
    if (!rows.next()) continue;
    Names titles;
    for (const std::string_view field : rows.fields()) titles.push_back(column_title(field));
    if (separator == ' ') titles.erase(std::remove(titles.begin(), titles.end(), ""), titles.end());
    for (const Names& set : request.sets) {
      const Names* variables = &set;
      const auto found = static_cast<std::size_t>(std::count_if(
          variables->begin(), variables->end(), [&](const auto& name) { return find_name(name, titles); }));
      const bool splits_better = best.found == 0 && separator != ' ' && titles.size() > best.titles.size();
      if (found > best.found || splits_better) best = {titles, separator, 0, 0, variables, found};
    }
  }
  // One column has no separator, and its commas are decimal ones.
  if (best.titles.size() == 1 && line.find(best.separator) == std::string_view::npos) best.separator = '\t';
  return best;
}

bool starts_with_number(std::string_view line) {
  const std::size_t first = line.find_first_not_of(" \t\"+-.,;|");
  return first != std::string_view::npos && is_digit(line[first]);
}

[[noreturn]] void refuse_header(const Header& nearest, const std::string& source,
                                const ColumnRequest& request) {
  const std::string needed = "the file needs a header row that names " + request.description;
  if (nearest.variables == nullptr) throw InputError(fmt::format("{}: no header found; {}", source, needed));
  const Names& variables = *nearest.variables;
  const std::string& missing = *std::find_if(
      variables.begin(), variables.end(), [&](const auto& name) { return !find_name(name, nearest.titles); });
  throw InputError(fmt::format("{}, row {}: there is no column {} among {}; {}", source, nearest.row,
                               in_quotes(missing), printable(listed(nearest.titles, "and")), needed));
}

/// The last row above the numbers that names every variable: a title above it may name them too.
Header find_header(std::string_view text, const std::string& source, const ColumnRequest& request) {
  constexpr int most_title_rows = 1000;
  Header best;
  std::size_t at = 0;
  for (std::int64_t row = 1; at < text.size() && row <= most_title_rows; ++row) {
    const std::size_t end = std::min(text.find('\n', at), text.size());
    const std::string_view line = text.substr(at, end - at);
    at = std::min(end + 1, text.size());
    const bool numbers = starts_with_number(line);
    if (numbers && best.complete()) break;
    Header header = as_header(line, request);
    const bool comment_below =
        best.complete() && starts_with(line, "#") && header.separator == ' ' && best.separator != ' ';
    if (header.variables == nullptr || header.found < best.found || comment_below) continue;
    if (numbers && header.found == 0) continue;
    best = std::move(header);
    best.row = row;
    best.end = at;
  }
  if (!best.complete()) refuse_header(best, source, request);
  return best;
}

/// A spreadsheet's failed formulas, such as #N/A and #DIV/0!, are not comments.
bool is_comment(std::string_view field) {
  const bool failed_formula =
      field.size() > 1 && field[1] >= 'A' && field[1] <= 'Z' && field.find(' ') == std::string_view::npos;
  return starts_with(field, "#") && !failed_formula;
}

/// Loggers and spreadsheets put units under the names. A row of data that has gone wrong still has a number,
/// or the mark of a missing one; a unit is never a number but 1.
bool is_row_of_units(const std::vector<std::string_view>& fields) {
  const auto is_text = [](std::string_view field) {
    constexpr std::size_t longest_unit = 100;
    if (field.empty() || field.size() > longest_unit || starts_with(field, "#") ||
        starts_with(field, "\xE2\x88\x92"))
      return false;
    if (find_name(field, {"nan", "-nan", "inf", "-inf", "+inf", "infinity", "-infinity", "null"}))
      return false;
    return !starts_with_number(field) || starts_with(field, "1/") || starts_with(field, "10^");
  };
  return std::any_of(fields.begin(), fields.end(), is_text) &&
         std::all_of(fields.begin(), fields.end(),
                     [&](std::string_view field) { return field.empty() || field == "1" || is_text(field); });
}

/// The header's set, and then the optional columns that the file has.
std::vector<Column> find_columns(const Header& header, const std::string& source, const Names& optional) {
  Names names = *header.variables;
  for (const std::string& name : optional) {
    if (std::count(names.begin(), names.end(), name) == 0) names.push_back(name);
  }
  std::vector<Column> columns;
  for (const std::string& name : names) {
    const auto index = find_name(name, header.titles);
    if (!index) continue;
    for (std::size_t other = 0; other < header.titles.size(); ++other) {
      if (other != *index && find_name(header.titles[other], names) == find_name(name, names)) {
        throw InputError(fmt::format("{}, row {}: columns {} and {} are both named {}; keep one", source,
                                     header.row, std::min(*index, other) + 1, std::max(*index, other) + 1,
                                     in_quotes(name)));
      }
    }
    columns.push_back({name, *index, {}});
  }
  return columns;
}

}  // namespace

ColumnTable parse_columns(std::string bytes, const std::string& source, const ColumnRequest& request) {
  const std::string text = decode_text(std::move(bytes), source);
  const Header header = find_header(text, source, request);
  ColumnTable table;
  table.columns = find_columns(header, source, request.optional);
  CsvRows rows(std::string_view(text).substr(header.end), header.separator, header.row + 1);
  CsvNumbers numbers(source, header.separator);
  bool is_first = true;
  while (rows.next()) {
    const std::vector<std::string_view>& fields = rows.fields();
    if (is_comment(fields[0])) continue;
    if (std::exchange(is_first, false) && is_row_of_units(fields)) continue;
    // Where spaces separate, a missing value would shift the others unseen.
    if (fields.size() > header.titles.size() ||
        (header.separator == ' ' && fields.size() < header.titles.size())) {
      throw InputError(
          fmt::format("{}, row {}: has {} values, but the header in row {} has {} columns{}", source,
                      rows.row(), fields.size(), header.row, header.titles.size(),
                      header.separator == ',' ? "; decimal commas need semicolons between values" : ""));
    }
    const bool kept = ++table.row_count <= request.most_rows;
    for (Column& column : table.columns) {
      const std::string_view field = column.index < fields.size() ? fields[column.index] : "";
      const double value = numbers.read(field, rows.row(), column.name);
      if (kept) column.values.push_back(value);
    }
    if (kept) table.rows.push_back(rows.row());
  }
  numbers.check_certain();
  return table;
}

std::string read_data_file(const std::filesystem::path& file, const std::string& key, std::size_t most_bytes,
                           const std::string& limit) {
  std::error_code ignored;
  if (std::filesystem::is_other(file, ignored)) {
    throw InputError(fmt::format(
        "{}: is a pipe or a device, but {} must be a stored file, since a run reads it more than once",
        file_label(file), key));
  }
  return read_bytes(file, most_bytes, fmt::format("{} may hold {}", key, limit));
}

}  // namespace chronoflux
