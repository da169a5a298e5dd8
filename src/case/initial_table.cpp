#include "case/initial_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "case/columns.hpp"
#include "case/sections.hpp"
#include "case/text_file.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

void check_row_count(std::int64_t rows, const DomainSettings& domain, const std::string& source) {
  if (rows == domain.all_cells()) return;
  if (rows == 0)
    throw InputError(
        fmt::format("{}: has no rows of data, but domain.cells is {}", source, domain.cells_text()));
  const std::int64_t faces = (std::int64_t{domain.cells} + 1) * (domain.cells_along_y + 1);
  throw InputError(fmt::format("{}: has {} rows of data, but domain.cells is {}; give one row per cell{}{}",
                               source, rows, domain.cells_text(),
                               rows == faces ? " (these may be values at the faces)" : "",
                               domain.is_plane() ? "" : fmt::format(", or set domain.cells to {}", rows)));
}

/// Wide enough for rounded centres, and narrow enough to catch faces.
constexpr double centre_slack = 0.25;

/// With both coordinates, a plane's rows may come in any order. With one, it must fit the usual order.
void place_rows(ColumnTable& table, std::size_t variables, const DomainSettings& domain,
                const std::string& source) {
  const std::array<DomainSettings, 2> axes{domain.along(0), domain.along(1)};
  const std::size_t count = table.rows.size();
  std::vector<std::size_t> row_of_cell(count, count);
  for (std::size_t n = 0; n < count; ++n) {
    std::array<std::size_t, 2> index{n % domain.cells, n / domain.cells};
    for (std::size_t k = variables; k < table.columns.size(); ++k) {
      const Column& column = table.columns[k];
      const int axis = column.name == "x" ? 0 : 1;
      const DomainSettings& line = axes[axis];
      const double position = column.values[n];
      const double place = (position - line.left) / line.cell_width();
      if (table.columns.size() == variables + 2)
        index[axis] = static_cast<std::size_t>(std::clamp(place, 0.0, line.cells - 1.0));
      const double centre = line.centre(static_cast<int>(index[axis]));
      if (std::abs(position - centre) <= centre_slack * line.cell_width()) continue;
      throw InputError(fmt::format(
          "{0}, row {1}: {2} is {3}, but the centre of that cell is {4:.12g}, with {5} equal cells on "
          "[{6}, {7}]; correct domain.{2}, or remove the x and y columns to take the rows with x varying "
          "fastest",
          source, table.rows[n], column.name, position, centre, line.cells, line.left, line.right));
    }
    const std::size_t cell = index[1] * domain.cells + index[0];
    if (row_of_cell[cell] != count) {
      throw InputError(fmt::format("{}, row {}: the cell at {} has its values in row {} already", source,
                                   table.rows[n], domain.centre_text(static_cast<int>(cell)),
                                   table.rows[row_of_cell[cell]]));
    }
    row_of_cell[cell] = n;
  }
  const auto reorder = [&](auto& values) {
    const auto given = values;
    for (std::size_t cell = 0; cell < count; ++cell) values[cell] = given[row_of_cell[cell]];
  };
  reorder(table.rows);
  for (std::size_t k = 0; k < variables; ++k) reorder(table.columns[k].values);
}

void check_centres(const std::vector<double>& x, const std::vector<std::int64_t>& rows,
                   const DomainSettings& domain, const std::string& source) {
  const double slack = centre_slack * domain.cell_width();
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
  ColumnTable found = parse_columns(
      std::move(bytes), source,
      {{equation.conserved, equation.primitive}, variable_sets(equation), domain.axes(), domain.all_cells()});
  check_row_count(found.row_count, domain, source);
  const std::size_t variables = equation.conserved.size();
  if (domain.is_plane()) {
    place_rows(found, variables, domain, source);
  } else if (found.columns.size() > variables) {
    check_centres(found.columns.back().values, found.rows, domain, source);
  }
  InitialTable table;
  table.rows = std::move(found.rows);
  for (std::size_t v = 0; v < variables; ++v)
    table.initial.values[found.columns[v].name] = std::move(found.columns[v].values);
  return table;
}

InitialTable read_initial_table(const std::filesystem::path& file, const DomainSettings& domain,
                                const EquationInfo& equation) {
  const std::size_t most_bytes =
      (std::size_t{16} << 20U) + std::size_t{512} * static_cast<std::size_t>(domain.all_cells());
  const std::string limit =
      fmt::format("16 MiB and 512 bytes per cell, and domain.cells is {}", domain.cells_text());
  return parse_initial_table(read_data_file(file, "initial.file", most_bytes, limit), file_label(file),
                             domain, equation);
}

}  // namespace chronoflux
