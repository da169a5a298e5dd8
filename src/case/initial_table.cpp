#include "case/initial_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>
#include <system_error>
#include <utility>

#include "case/csv.hpp"
#include "case/sections.hpp"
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
Header as_header(std::string_view line, const EquationInfo& equation) {
  if (starts_with(line, "#")) line.remove_prefix(1);  // As numpy.savetxt writes it.
  Header best;
  for (const char separator : {',', ';', '\t', '|', ' '}) {
    CsvRows rows(line, separator);
    if (!rows.next()) continue;
    Names titles;
    for (const std::string_view field : rows.fields()) titles.push_back(column_title(field));
    if (separator == ' ') titles.erase(std::remove(titles.begin(), titles.end(), ""), titles.end());
    for (const Names* variables : {&equation.conserved, &equation.primitive}) {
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
                                const EquationInfo& equation) {
  const std::string needed = "the file needs a header row that names " + variable_sets(equation);
  if (nearest.variables == nullptr) throw InputError(fmt::format("{}: no header found; {}", source, needed));
  const Names& variables = *nearest.variables;
  const std::string& missing = *std::find_if(
      variables.begin(), variables.end(), [&](const auto& name) { return !find_name(name, nearest.titles); });
  throw InputError(fmt::format("{}, row {}: there is no column {} among {}; {}", source, nearest.row,
                               in_quotes(missing), printable(listed(nearest.titles, "and")), needed));
}

/// The last row above the numbers that names every variable: a title above it may name them too.
Header find_header(std::string_view text, const std::string& source, const EquationInfo& equation) {
  constexpr int most_title_rows = 1000;
  Header best;
  std::size_t at = 0;
  for (std::int64_t row = 1; at < text.size() && row <= most_title_rows; ++row) {
    const std::size_t end = std::min(text.find('\n', at), text.size());
    const std::string_view line = text.substr(at, end - at);
    at = std::min(end + 1, text.size());
    const bool numbers = starts_with_number(line);
    if (numbers && best.complete()) break;
    Header header = as_header(line, equation);
    const bool comment_below =
        best.complete() && starts_with(line, "#") && header.separator == ' ' && best.separator != ' ';
    if (header.variables == nullptr || header.found < best.found || comment_below) continue;
    if (numbers && header.found == 0) continue;
    best = std::move(header);
    best.row = row;
    best.end = at;
  }
  if (!best.complete()) refuse_header(best, source, equation);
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

struct Column {
  std::string name;
  std::size_t index = 0;
  std::vector<double> values;
};

/// The variables, and then x if the file has it.
std::vector<Column> find_columns(const Header& header, const std::string& source) {
  Names names = *header.variables;
  names.emplace_back("x");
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

void check_row_count(std::int64_t rows, int cells, const std::string& source) {
  if (rows == cells) return;
  if (rows == 0)
    throw InputError(fmt::format("{}: has no rows of data, but domain.cells is {}", source, cells));
  throw InputError(fmt::format(
      "{}: has {} rows of data, but domain.cells is {}; give one row per cell{}, or set domain.cells to {}",
      source, rows, cells, rows - 1 == cells ? " (these may be values at the faces)" : "", rows));
}

void check_centres(const std::vector<double>& x, const std::vector<std::int64_t>& rows,
                   const DomainSettings& domain, const std::string& source) {
  // Wide enough for rounded centres, and narrow enough to catch faces.
  const double slack = domain.cell_width() / 4;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double centre = domain.centre(static_cast<int>(i));
    if (std::abs(x[i] - centre) <= slack) continue;
    const char* remedy = std::is_sorted(x.begin(), x.end())
                             ? "correct domain.x, or remove the x column to take the rows as they are"
                             : "sort the rows by rising x";
    throw InputError(
        fmt::format("{}, row {}: x is {}, but the centre of that cell is {:.12g}, with {} equal cells "
                    "on [{}, {}]; {}",
                    source, rows[i], x[i], centre, domain.cells, domain.left, domain.right, remedy));
  }
}

}  // namespace

InitialTable parse_initial_table(std::string bytes, const std::string& source, const DomainSettings& domain,
                                 const EquationInfo& equation) {
  const std::string text = decode_text(std::move(bytes), source);
  const Header header = find_header(text, source, equation);
  std::vector<Column> columns = find_columns(header, source);
  CsvRows rows(std::string_view(text).substr(header.end), header.separator, header.row + 1);
  CsvNumbers numbers(source, header.separator);
  InitialTable table;
  std::int64_t count = 0;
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
    const bool kept = ++count <= domain.cells;
    for (Column& column : columns) {
      const std::string_view field = column.index < fields.size() ? fields[column.index] : "";
      const double value = numbers.read(field, rows.row(), column.name);
      if (kept) column.values.push_back(value);
    }
    if (kept) table.rows.push_back(rows.row());
  }
  numbers.check_certain();
  check_row_count(count, domain.cells, source);
  const std::size_t variables = header.variables->size();
  if (columns.size() > variables) check_centres(columns.back().values, table.rows, domain, source);
  for (std::size_t v = 0; v < variables; ++v)
    table.initial.values[columns[v].name] = std::move(columns[v].values);
  return table;
}

InitialTable read_initial_table(const std::filesystem::path& file, const DomainSettings& domain,
                                const EquationInfo& equation) {
  std::error_code ignored;
  if (std::filesystem::is_other(file, ignored)) {
    throw InputError(file_label(file) +
                     ": is a pipe or a device, but initial.file must be a stored file, since a "
                     "run reads it more than once");
  }
  const std::size_t most_bytes =
      (std::size_t{16} << 20U) + std::size_t{512} * static_cast<std::size_t>(domain.cells);
  const std::string limit = fmt::format(
      "initial.file may hold 16 MiB and 512 bytes per cell, and domain.cells is {}", domain.cells);
  return parse_initial_table(read_bytes(file, most_bytes, limit), file_label(file), domain, equation);
}

}  // namespace chronoflux
