#include "case/json_extras.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>

#include "case/text.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

std::size_t end_of_string(const std::string& text, std::size_t opening) {
  std::size_t at = opening + 1;
  while (at < text.size() && text[at] != '"' && text[at] != '\n') at += text[at] == '\\' ? 2 : 1;
  return at;
}

/// Where the comment or no-break space that starts at `at` ends; `at` if none starts there.
std::size_t end_of_extra(const std::string& text, std::size_t at, const std::string& source) {
  const std::string_view rest = std::string_view(text).substr(at);
  if (starts_with(rest, no_break_space)) return at + no_break_space.size();
  if (starts_with(rest, "//") || starts_with(rest, "#")) return std::min(text.find('\n', at), text.size());
  if (!starts_with(rest, "/*")) return at;
  const std::size_t end = text.find("*/", at + 2);
  if (end == std::string::npos) {
    throw InputError(fmt::format("{}, line {}: this /* comment has no closing */", source,
                                 1 + std::count(text.data(), text.data() + at, '\n')));
  }
  return end + 2;
}

}  // namespace

void blank_json_extras(std::string& text, const std::string& source) {
  char previous = '[';
  std::size_t comma = std::string::npos;  // One that follows a value, with nothing after it so far.
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::size_t end = end_of_extra(text, at, source);
    if (end > at) {
      std::replace_if(
          text.data() + at, text.data() + end, [](char c) { return c != '\n'; }, ' ');
      at = end - 1;
    }
    const char c = text[at];
    if (c == ' ' || c == '\t' || c == '\n') continue;
    if ((c == ']' || c == '}') && comma != std::string::npos) text[comma] = ' ';
    comma = c == ',' && previous != '[' && previous != '{' && previous != ',' ? at : std::string::npos;
    if (c == '"') at = end_of_string(text, at);
    previous = c;
  }
}

}  // namespace chronoflux
