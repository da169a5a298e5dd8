#include "case/height_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "case/columns.hpp"
#include "case/csv.hpp"
#include "case/text_file.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

constexpr std::int64_t most_heights = 100'000'000;
constexpr double no_height = std::numeric_limits<double>::quiet_NaN();

const Names& esri_keys() {
  static const Names keys{"ncols",     "nrows",    "xllcorner", "yllcorner", "xllcenter",
                          "yllcenter", "cellsize", "dx",        "dy",        "nodata_value"};
  return keys;
}

class EsriReader {
 public:
  EsriReader(std::string_view text, const std::string& source)
      : source_(source), rows_(text, ' '), numbers_(source, ' ') {}

  HeightGrid read() {
    bool has_row = rows_.next();
    for (; has_row && !rows_.fields()[0].empty() && is_letter(rows_.fields()[0][0]) &&
           !is_nan(rows_.fields()[0]);
         has_row = rows_.next())
      read_key();
    HeightGrid grid{{positions("ncols", "x"), positions("nrows", "y")}, {}, true};
    const std::size_t columns = grid.positions[0].size();
    const std::size_t lines = grid.positions[1].size();
    if (columns * lines > most_heights) refuse(fmt::format("it may hold at most {} heights", most_heights));
    const double missing = header_.count("nodata_value") > 0 ? header_["nodata_value"] : -9999;
    std::vector<double> given;
    std::size_t first_length = 0;
    bool has_equal_rows = true;
    for (; has_row; has_row = rows_.next()) {
      if (given.empty()) first_length = rows_.fields().size();
      has_equal_rows = has_equal_rows && rows_.fields().size() == first_length;
      for (const std::string_view field : rows_.fields()) {
        const double height = number(field, "height");
        given.push_back(height == missing ? no_height : height);
      }
    }
    if (given.size() != columns * lines)
      refuse(fmt::format("it has {} heights, but ncols {} and nrows {} make {}", given.size(), columns, lines,
                         columns * lines));
    if (has_equal_rows && first_length == lines && lines != columns && columns % lines != 0)
      refuse(
          fmt::format("its rows have {} heights each, but ncols is {}; ncols and nrows seem to be exchanged",
                      lines, columns));
    // The file starts in the north.
    for (auto end = given.end(); end != given.begin(); end -= static_cast<std::ptrdiff_t>(columns))
      grid.heights.insert(grid.heights.end(), end - static_cast<std::ptrdiff_t>(columns), end);
    return grid;
  }

 private:
  [[noreturn]] void refuse(const std::string& reason) const {
    throw InputError(fmt::format("{}: is not a valid ESRI ASCII grid: {}", source_, reason));
  }

  static bool is_nan(std::string_view field) { return find_name(field, {"nan", "-nan"}).has_value(); }

  double number(std::string_view field, const std::string& what) {
    return is_nan(field) ? no_height : numbers_.read(field, rows_.row(), what);
  }

  void read_key() {
    const std::string_view word = rows_.fields()[0];
    const auto known = find_name(word, esri_keys());
    if (!known)
      refuse(fmt::format("row {} has the unknown key {}{}", rows_.row(), in_quotes(word),
                         suggestion(word, esri_keys())));
    const std::string& key = esri_keys()[*known];
    if (rows_.fields().size() != 2) refuse(fmt::format("in row {}, {} needs one number", rows_.row(), key));
    if (!header_.emplace(key, number(rows_.fields()[1], key)).second)
      refuse(fmt::format("row {} repeats {}", rows_.row(), key));
  }

  /// The one of two keys that the header has.
  std::string either(const std::string& first, const std::string& second) const {
    if (header_.count(first) + header_.count(second) != 1)
      refuse(fmt::format("its header needs one of {} and {}", first, second));
    return header_.count(first) > 0 ? first : second;
  }

  std::vector<double> positions(const std::string& count_key, const std::string& axis) {
    if (header_.count(count_key) == 0) refuse("its header lacks " + count_key);
    const double count = header_[count_key];
    if (!(count >= 1 && count <= most_heights / 2.0) || count != std::floor(count))
      refuse(fmt::format("{} is {}, but must be a whole number from 1 to {}", count_key, count,
                         most_heights / 2));
    const std::string size_key = either("cellsize", "d" + axis);
    const std::string start_key = either(axis + "llcorner", axis + "llcenter");
    const double size = header_[size_key];
    const double first = header_[start_key] + (start_key == axis + "llcorner" ? size / 2 : 0);
    std::vector<double> all(static_cast<std::size_t>(count));
    for (std::size_t i = 0; i < all.size(); ++i) all[i] = first + static_cast<double>(i) * size;
    if (!(all.back() + size > all.back() && first + size > first) || !std::isfinite(all.back()))
      refuse(fmt::format("{} is {}, but must be above 0, and large enough to tell points near {} apart",
                         size_key, size, first));
    return all;
  }

  const std::string& source_;
  CsvRows rows_;
  CsvNumbers numbers_;
  std::map<std::string, double> header_;
};

/// Coordinates that were rounded differently from row to row still name one line.
std::vector<double> distinct(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  const double rounding = 1e-9 * (values.back() - values.front());
  values.erase(
      std::unique(values.begin(), values.end(), [=](double a, double b) { return b - a <= rounding; }),
      values.end());
  return values;
}

HeightGrid from_points(std::string text, const std::string& source) {
  const ColumnTable table = parse_columns(
      std::move(text), source, {{{"x", "y", "z"}, {"x", "y", "bed"}}, "x, y and z", {}, most_heights});
  if (table.row_count == 0 || table.row_count > most_heights)
    throw InputError(fmt::format("{}: has {} rows of data, but needs from 4 to {}", source, table.row_count,
                                 most_heights));
  HeightGrid grid{{distinct(table.columns[0].values), distinct(table.columns[1].values)}, {}};
  const std::size_t columns = grid.positions[0].size();
  if (columns * grid.positions[1].size() > table.rows.size()) {
    throw InputError(fmt::format(
        "{}: has {} points with {} values of x and {} of y, but needs a point for each pair of those", source,
        table.rows.size(), columns, grid.positions[1].size()));
  }
  grid.heights.assign(columns * grid.positions[1].size(), no_height);
  for (std::size_t n = 0; n < table.rows.size(); ++n) {
    const auto index = [&](int axis) {
      const std::vector<double>& all = grid.positions[axis];
      return std::upper_bound(all.begin(), all.end(), table.columns[axis].values[n]) - all.begin() - 1;
    };
    double& height = grid.heights[index(1) * columns + index(0)];
    if (!std::isnan(height)) {
      throw InputError(fmt::format("{}, row {}: the point x = {}, y = {} is given twice", source,
                                   table.rows[n], table.columns[0].values[n], table.columns[1].values[n]));
    }
    height = table.columns[2].values[n];
  }
  return grid;
}

}  // namespace

HeightGrid parse_height_grid(std::string bytes, const std::string& source) {
  std::string text = decode_text(std::move(bytes), source);
  CsvRows first(text, ' ');
  if (first.next() && find_name(first.fields()[0], esri_keys())) return EsriReader(text, source).read();
  return from_points(std::move(text), source);
}

}  // namespace chronoflux
