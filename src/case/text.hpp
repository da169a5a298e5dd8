#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Names, numbers and the words of messages. Nothing here depends on the locale.

namespace chronoflux {

using Names = std::vector<std::string>;

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
inline bool starts_with(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}

inline constexpr std::string_view no_break_space = "\xC2\xA0";

std::string lower_case(std::string_view text);

/// Without the white space at both ends, no-break spaces included.
std::string_view trimmed(std::string_view text);

/// The finite number that the whole of `text` spells, with a decimal point.
std::optional<double> parse_number(std::string_view text);

/// The shortest text that `parse_number` and JSON turn back into the same double.
std::string number_text(double value);

/// The place of `name` in `names`, in any letter case; an exact match wins.
std::optional<std::size_t> find_name(std::string_view name, const Names& names);

/// `; did you mean "roe"?` where one of `names` is close to `name`; else empty.
std::string suggestion(std::string_view name, const Names& names);

/// "a, b or c", with `last` as the word before the last name.
std::string listed(const Names& names, std::string_view last = "or");

/// Users' text made fit for a one-line message: valid UTF-8, no control characters, and cut after `longest`
/// characters.
std::string printable(std::string_view text, std::size_t longest = 80);

inline std::string in_quotes(std::string_view text) { return '"' + printable(text) + '"'; }

}  // namespace chronoflux
