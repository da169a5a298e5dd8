#include "case/initial_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "case/columns.hpp"
#include "case/sections.hpp"
#include "case/text_file.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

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
  ColumnTable found =
      parse_columns(std::move(bytes), source,
                    {{equation.conserved, equation.primitive}, variable_sets(equation), {"x"}, domain.cells});
  check_row_count(found.row_count, domain.cells, source);
  const std::size_t variables = equation.conserved.size();
  if (found.columns.size() > variables)
    check_centres(found.columns.back().values, found.rows, domain, source);
  InitialTable table;
  table.rows = std::move(found.rows);
  for (std::size_t v = 0; v < variables; ++v)
    table.initial.values[found.columns[v].name] = std::move(found.columns[v].values);
  return table;
}

InitialTable read_initial_table(const std::filesystem::path& file, const DomainSettings& domain,
                                const EquationInfo& equation) {
  const std::size_t most_bytes =
      (std::size_t{16} << 20U) + std::size_t{512} * static_cast<std::size_t>(domain.cells);
  const std::string limit =
      fmt::format("16 MiB and 512 bytes per cell, and domain.cells is {}", domain.cells);
  return parse_initial_table(read_data_file(file, "initial.file", most_bytes, limit), file_label(file),
                             domain, equation);
}

}  // namespace chronoflux
