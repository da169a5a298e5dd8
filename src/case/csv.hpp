#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace chronoflux {

/// Splits text into rows of trimmed fields. A quoted field may hold separators and line ends.
class CsvRows {
 public:
  /// The separator ' ' stands for any run of spaces and tabs. `text` starts at row `first_row`.
  CsvRows(std::string_view text, char separator, std::int64_t first_row = 1)
      : text_(text), separator_(separator), next_row_(first_row) {}

  /// Moves to the next row that has a value; false at the end.
  bool next();
  /// Without the empty ones at the row's end.
  const std::vector<std::string_view>& fields() const { return fields_; }
  /// As a text editor counts lines.
  std::int64_t row() const { return row_; }

 private:
  bool is_separator(char c) const { return c == separator_ || (separator_ == ' ' && c == '\t'); }
  std::size_t end_of_field(std::size_t from) const;
  std::string_view read_field();
  void read_row();

  std::string_view text_;
  char separator_;
  std::size_t at_ = 0;
  std::int64_t row_ = 0;
  std::int64_t next_row_;
  std::vector<std::string_view> fields_;
};

/// Reads the numbers of one file, which may have decimal points or decimal commas, but not both.
class CsvNumbers {
 public:
  CsvNumbers(std::string source, char separator) : source_(std::move(source)), separator_(separator) {}

  /// Throws InputError.
  double read(std::string_view field, std::int64_t row, const std::string& column);
  /// Throws if the file never showed whether a mark as in 1,234 is a decimal or a thousands one.
  void check_certain() const;

 private:
  void note_mark(char mark, std::string_view field, std::int64_t row, const std::string& column);

  std::string source_;
  char separator_;
  char mark_ = 0;
  bool certain_ = false;
  std::string first_marked_;  ///< The start of a message about the first number that had a mark.
  std::int64_t first_marked_row_ = 0;
  std::string scratch_;
};

}  // namespace chronoflux
