#include "case/csv.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/text.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

constexpr std::size_t none = std::string_view::npos;
/// As many as a spreadsheet has. Fields past these are dropped, which bounds the memory of one row.
constexpr std::size_t most_columns = 16384;

/// The quote that closes the one at `opening`; two in a row stand for one in the text.
std::size_t closing_quote(std::string_view text, std::size_t opening) {
  std::size_t at = text.find('"', opening + 1);
  while (at != none && text.substr(at, 2) == "\"\"") at = text.find('"', at + 2);
  return at;
}

/// Whether the number's only mark could also group thousands, as in 12,345.
bool may_group_thousands(std::string_view number) {
  if (starts_with(number, "-") || starts_with(number, "+")) number.remove_prefix(1);
  const std::size_t mark = number.find('.');
  return mark >= 1 && mark <= 3 && number[0] != '0' && number.size() == mark + 4 &&
         number.find_first_of("eE") == none;
}

/// Takes the thousands separators out of 1,234.5, 1.234,5 or 1 234,5, where a decimal mark of another kind
/// proves what they are. Leaves anything else as it is.
bool remove_grouping(std::string& number) {
  constexpr const char* digits = "0123456789";
  const std::size_t start = starts_with(number, "-") ? 1 : 0;
  const std::size_t first = number.find_first_not_of(digits, start);
  if (first == none || first == start || first > start + 3 || number[start] == '0') return false;
  const std::string group = number.substr(first, number.find_first_of(digits, first) - first);
  if (!find_name(group, {",", ".", " ", "'", std::string(no_break_space), "\xE2\x80\xAF"})) return false;
  std::string plain = number.substr(0, first);
  std::size_t at = first;
  for (; number.compare(at, group.size(), group) == 0; at += 3) {
    at += group.size();
    if (number.find_first_not_of(digits, at) != at + 3) return false;
    plain.append(number, at, 3);
  }
  if (number[at] != '.' && number[at] != ',') return false;
  number = plain + number.substr(at);
  return true;
}

const char* mark_name(char mark) { return mark == ',' ? "comma" : "point"; }

}  // namespace

std::size_t CsvRows::end_of_field(std::size_t from) const {
  while (from < text_.size() && text_[from] != '\n' && !is_separator(text_[from])) ++from;
  return from;
}

std::string_view CsvRows::read_field() {
  while (at_ < text_.size() && (text_[at_] == ' ' || (separator_ == ' ' && text_[at_] == '\t'))) ++at_;
  const std::size_t start = at_;
  const std::size_t quote = text_.substr(start, 1) == "\"" ? closing_quote(text_, start) : none;
  if (quote != none) {
    const std::size_t end = end_of_field(quote + 1);
    if (trimmed(text_.substr(quote + 1, end - quote - 1)).empty()) {
      const std::string_view inside = text_.substr(start + 1, quote - start - 1);
      next_row_ += std::count(inside.begin(), inside.end(), '\n');
      at_ = end;
      return trimmed(inside);
    }
  }
  // A stray quote stays in the field, where a message will show it.
  at_ = end_of_field(start);
  return trimmed(text_.substr(start, at_ - start));
}

void CsvRows::read_row() {
  row_ = next_row_++;
  fields_.clear();
  for (bool more = true; more; ++at_) {
    const std::string_view field = read_field();
    if (fields_.size() < most_columns) fields_.push_back(field);
    more = at_ < text_.size() && text_[at_] != '\n';
  }
  while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
}

bool CsvRows::next() {
  while (at_ < text_.size()) {
    read_row();
    if (!fields_.empty()) return true;
  }
  return false;
}

double CsvNumbers::read(std::string_view field, std::int64_t row, const std::string& column) {
  constexpr std::string_view typeset_minus = "\xE2\x88\x92";
  scratch_ = field;
  if (starts_with(field, typeset_minus)) scratch_.replace(0, typeset_minus.size(), "-");
  char mark = 0;
  const auto parse = [&] {
    const std::size_t at = std::min(scratch_.find('.'), scratch_.find(','));
    mark = at == none ? '\0' : std::exchange(scratch_[at], '.');
    const auto parsed = parse_number(scratch_);
    if (!parsed && at != none) scratch_[at] = mark;
    return parsed;
  };
  auto value = parse();
  if (!value && remove_grouping(scratch_)) value = parse();
  if (!value) {
    const bool grouped = !field.empty() &&
                         field.find_first_not_of("+-0123456789.,' \xC2\xA0\xE2\x80\xAF") == none &&
                         is_digit(field.back());
    throw InputError(fmt::format("{}, row {}: {} is {}, but must be a finite number{}", source_, row, column,
                                 field.empty() ? "empty" : in_quotes(field),
                                 grouped ? ", without thousands separators" : ""));
  }
  if (mark != 0) note_mark(mark, field, row, column);
  return *value;
}

void CsvNumbers::note_mark(char mark, std::string_view field, std::int64_t row, const std::string& column) {
  const auto describe = [&] {
    return fmt::format("{}, row {}: {} is {}", source_, row, column, in_quotes(field));
  };
  if (mark_ == 0) {
    mark_ = mark;
    first_marked_ = describe();
    first_marked_row_ = row;
  }
  if (mark != mark_) {
    throw InputError(
        fmt::format("{}, with a {}, but row {} has a number with a {}; use one decimal mark, and no "
                    "thousands separators",
                    describe(), mark_name(mark), first_marked_row_, mark_name(mark_)));
  }
  certain_ = certain_ || !may_group_thousands(scratch_);
}

void CsvNumbers::check_certain() const {
  // Semicolons go with decimal commas, and every other separator with decimal points.
  const char usual_mark = separator_ == ';' ? ',' : '.';
  if (mark_ == 0 || mark_ == usual_mark || certain_) return;
  throw InputError(
      fmt::format("{}, which is ambiguous: the {} could mark decimals or thousands; write one more "
                  "decimal, or leave out thousands separators",
                  first_marked_, mark_name(mark_)));
}

}  // namespace chronoflux
