#include "case/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

namespace chronoflux {
namespace {

/// Edits that turn `a` into `b`, where swapping two neighbours counts as one.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    const std::vector<std::size_t> two_above = above;
    above = row;
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      const bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
      if (swapped) row[j] = std::min(row[j], two_above[j - 2] + 1);
    }
  }
  return row.back();
}

/// Bytes in the printable UTF-8 character that starts `text`; 0 if there is none.
std::size_t printable_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return lead >= 0x20 && lead != 0x7F ? 1 : 0;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (text.size() < length) return 0;
  unsigned code = lead & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    const auto next = static_cast<unsigned char>(text[i]);
    if ((next & 0xC0U) != 0x80) return 0;
    code = code << 6U | (next & 0x3FU);
  }
  const unsigned least = length == 2 ? 0xA0 : length == 3 ? 0x800 : 0x10000;
  const bool surrogate = code >= 0xD800 && code < 0xE000;
  return code >= least && code <= 0x10FFFF && !surrogate ? length : 0;
}

std::size_t space_length(char c) { return c == ' ' || (c >= '\t' && c <= '\r') ? 1 : 0; }

}  // namespace

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty()) {
    const std::size_t length = starts_with(text, no_break_space) ? 2 : space_length(text.front());
    if (length == 0) break;
    text.remove_prefix(length);
  }
  while (!text.empty()) {
    const bool no_break = text.size() >= 2 && text.substr(text.size() - 2) == no_break_space;
    const std::size_t length = no_break ? 2 : space_length(text.back());
    if (length == 0) break;
    text.remove_suffix(length);
  }
  return text;
}

std::optional<double> parse_number(std::string_view text) {
  if (starts_with(text, "+") && !starts_with(text, "+-")) text.remove_prefix(1);
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::string number_text(double value) {
  // JSON readers take "-0" for an integer, and drop its sign.
  return value == 0 && std::signbit(value) ? "-0.0" : fmt::format("{}", value);
}

std::optional<std::size_t> find_name(std::string_view name, const Names& names) {
  auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    const std::string lower = lower_case(name);
    found = std::find_if(names.begin(), names.end(), [&](const auto& n) { return lower_case(n) == lower; });
  }
  if (found == names.end()) return std::nullopt;
  return static_cast<std::size_t>(found - names.begin());
}

std::string suggestion(std::string_view name, const Names& names) {
  constexpr std::size_t longest_name = 64;
  const std::string typed = lower_case(name.substr(0, longest_name));
  const std::size_t most_edits = typed.size() < 2 ? 0 : std::max<std::size_t>(1, (typed.size() + 1) / 3);
  const std::string* best = nullptr;
  std::size_t best_edits = most_edits + 2;
  for (const std::string& candidate : names) {
    const std::string lower = lower_case(candidate);
    std::size_t edits = edit_distance(typed, lower);
    if (edits > most_edits) {
      // An abbreviation ("tol") or an extension ("end_time") ranks behind every typo.
      const bool part = std::min(typed.size(), lower.size()) >= 3 &&
                        (lower.find(typed) != std::string::npos || typed.find(lower) != std::string::npos);
      if (!part) continue;
      edits = most_edits + 1;
    }
    if (edits < best_edits) {
      best = &candidate;
      best_edits = edits;
    }
  }
  return best == nullptr ? "" : "; did you mean " + in_quotes(*best) + "?";
}

std::string listed(const Names& names, std::string_view last) {
  std::string result;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i > 0) result += i + 1 < names.size() ? ", " : fmt::format(" {} ", last);
    result += names[i];
  }
  return result;
}

std::string printable(std::string_view text, std::size_t longest) {
  std::string result;
  for (std::size_t count = 0; !text.empty(); ++count) {
    if (count == longest) return result + "...";
    const std::size_t length = printable_length(text);
    if (length > 0) {
      result += text.substr(0, length);
    } else {
      result += fmt::format("\\x{:02X}", static_cast<unsigned char>(text[0]));
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

}  // namespace chronoflux
