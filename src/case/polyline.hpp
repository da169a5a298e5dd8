#pragma once

#include "case/columns.hpp"

namespace chronoflux {

/// Points from a CSV file, joined by straight lines. Two points at one position make a jump.
class Polyline {
 public:
  static constexpr std::int64_t most_points = 1'000'000;

  /// The first column of each set is the position. It must rise from row to row, or fall. Throws InputError.
  Polyline(std::string bytes, std::string source, ColumnRequest request);
  static Polyline read(const std::filesystem::path& file, const std::string& key, ColumnRequest request);

  /// Throws unless the points reach to within `slack` of both ends. `what` names the interval.
  void require_cover(double first, double last, double slack, const std::string& what) const;

  const std::string& source() const { return source_; }
  const std::vector<double>& positions() const { return columns_[0].values; }
  /// Of the columns after the position, which the functions below count from 0.
  Names names() const;
  /// The outermost lines go on past the ends.
  double at(std::size_t column, double position) const;
  double mean(std::size_t column, double first, double last) const;

 private:
  /// The point at which the line through a position starts.
  std::size_t line_at(double position) const;
  double on_line(std::size_t column, std::size_t line, double position) const;

  std::string source_;
  std::vector<Column> columns_;
};

}  // namespace chronoflux
