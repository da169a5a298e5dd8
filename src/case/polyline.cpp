#include "case/polyline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "case/text_file.hpp"
#include "support/error.hpp"

namespace chronoflux {

Polyline::Polyline(std::string bytes, std::string source, ColumnRequest request)
    : source_(std::move(source)) {
  request.most_rows = most_points;
  ColumnTable table = parse_columns(std::move(bytes), source_, request);
  if (table.row_count < 2 || table.row_count > most_points) {
    throw InputError(fmt::format("{}: has {} row{} of data, but needs from 2 to {}", source_, table.row_count,
                                 table.row_count == 1 ? "" : "s", most_points));
  }
  columns_ = std::move(table.columns);
  const std::vector<double>& x = positions();
  const bool falls = x.back() < x.front();
  for (std::size_t i = 1; i < x.size(); ++i) {
    if (falls ? x[i] <= x[i - 1] : x[i] >= x[i - 1]) continue;
    throw InputError(
        fmt::format("{0}, row {1}: {2} is {3}, after {4} in row {5}; sort the rows by rising {2}", source_,
                    table.rows[i], columns_[0].name, x[i], x[i - 1], table.rows[i - 1]));
  }
  if (!std::isnormal(x.back() - x.front())) {
    throw InputError(fmt::format("{}: {} goes from {} to {}, which spans no length that can be used", source_,
                                 columns_[0].name, x.front(), x.back()));
  }
  for (Column& column : columns_) {
    if (falls) std::reverse(column.values.begin(), column.values.end());
  }
}

Polyline Polyline::read(const std::filesystem::path& file, const std::string& key, ColumnRequest request) {
  return {read_data_file(file, key, std::size_t{64} << 20U, "64 MiB"), file_label(file), std::move(request)};
}

void Polyline::require_cover(double first, double last, double slack, const std::string& what) const {
  if (positions().front() <= first + slack && positions().back() >= last - slack) return;
  throw InputError(fmt::format("{}: {} goes from {} to {}, but must cover {}, from {} to {}", source_,
                               columns_[0].name, positions().front(), positions().back(), what, first, last));
}

Names Polyline::names() const {
  Names found;
  for (std::size_t k = 1; k < columns_.size(); ++k) found.push_back(columns_[k].name);
  return found;
}

std::size_t Polyline::line_at(double position) const {
  const std::vector<double>& x = positions();
  const auto after = position < x.back() ? std::upper_bound(x.begin(), x.end(), std::max(position, x.front()))
                                         : std::lower_bound(x.begin(), x.end(), x.back());
  return static_cast<std::size_t>(after - x.begin()) - 1;
}

double Polyline::on_line(std::size_t column, std::size_t line, double position) const {
  const std::vector<double>& x = positions();
  const std::vector<double>& y = columns_[column + 1].values;
  return y[line] + (y[line + 1] - y[line]) * ((position - x[line]) / (x[line + 1] - x[line]));
}

double Polyline::at(std::size_t column, double position) const {
  return on_line(column, line_at(position), position);
}

double Polyline::mean(std::size_t column, double first, double last) const {
  // Sums differences, so that a level stretch gives exactly its height.
  const double base = at(column, first);
  double sum = 0;
  for (double start = first; start < last;) {
    const std::size_t line = line_at(start);
    const double next = positions()[line + 1];
    const double end = next < positions().back() ? std::min(last, next) : last;
    sum += (end - start) * (on_line(column, line, start + (end - start) / 2) - base);
    start = end;
  }
  return base + sum / (last - first);
}

}  // namespace chronoflux
