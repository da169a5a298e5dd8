#include "case/text_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <string_view>
#include <system_error>

#include "case/text.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

using namespace std::string_view_literals;

class InputDescriptor {
 public:
  // A blocking open would wait for ever on a named pipe that nothing writes to.
  explicit InputDescriptor(const std::filesystem::path& file)
      : number_(open(file.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC)) {}
  ~InputDescriptor() {
    if (number_ >= 0) close(number_);
  }
  InputDescriptor(const InputDescriptor&) = delete;
  InputDescriptor& operator=(const InputDescriptor&) = delete;

  int number() const { return number_; }

 private:
  int number_;
};

std::string similar_file(const std::filesystem::path& file) {
  constexpr std::size_t most_entries = 2000;
  Names names;
  std::error_code error;
  std::filesystem::directory_iterator entry(file.has_parent_path() ? file.parent_path() : ".", error);
  for (; !error && entry != std::filesystem::directory_iterator() && names.size() < most_entries;
       entry.increment(error)) {
    if (entry->path().filename() != file.filename()) names.push_back(entry->path().filename().string());
  }
  std::sort(names.begin(), names.end());
  return suggestion(file.filename().string(), names);
}

[[noreturn]] void refuse_file(const std::filesystem::path& file, int error) {
  throw InputError(fmt::format("{}: cannot be read: {}{}", file_label(file),
                               std::generic_category().message(error),
                               error == ENOENT ? similar_file(file) : ""));
}

struct Encoding {
  std::size_t unit = 1;  ///< Bytes per code unit.
  bool big_endian = false;
};

/// By the byte-order mark, or else by the zero bytes of a first character that is ASCII.
Encoding detect_encoding(std::string_view bytes) {
  if (starts_with(bytes, "\xFF\xFE\0\0"sv)) return {4, false};
  if (starts_with(bytes, "\0\0\xFE\xFF"sv)) return {4, true};
  if (starts_with(bytes, "\xFF\xFE")) return {2, false};
  if (starts_with(bytes, "\xFE\xFF")) return {2, true};
  if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) return {2, bytes[0] == 0};
  return {};
}

void append_utf8(std::string& text, std::uint32_t code) {
  const unsigned extra = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<std::uint32_t, 4> lead = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead.at(extra) | code >> (6 * extra));
  for (unsigned i = extra; i > 0; --i) text += static_cast<char>(0x80U | (code >> (6 * (i - 1)) & 0x3FU));
}

std::string to_utf8(std::string_view bytes, Encoding encoding, const std::string& source) {
  std::size_t at = 0;
  const auto damaged = [&] {
    return InputError(fmt::format("{}: starts as UTF-{} text but is damaged near byte {}; save it as UTF-8",
                                  source, 8 * encoding.unit, at));
  };
  const auto next_unit = [&] {
    if (bytes.size() - at < encoding.unit) throw damaged();
    std::uint32_t unit = 0;
    for (std::size_t i = 0; i < encoding.unit; ++i) {
      unit = unit << 8U |
             static_cast<unsigned char>(bytes[at + (encoding.big_endian ? i : encoding.unit - 1 - i)]);
    }
    at += encoding.unit;
    return unit;
  };
  std::string text;
  while (at < bytes.size()) {
    std::uint32_t code = next_unit();
    if (code >= 0xD800 && code < 0xE000) {
      const std::uint32_t low = next_unit();
      if (code >= 0xDC00 || low < 0xDC00 || low >= 0xE000) throw damaged();
      code = 0x10000 + ((code - 0xD800) << 10U) + (low - 0xDC00);
    }
    if (code > 0x10FFFF) throw damaged();
    append_utf8(text, code);
  }
  return text;
}

void unify_line_ends(std::string& text) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

}  // namespace

std::string file_label(const std::filesystem::path& file) {
  constexpr std::size_t longest_path = 1024;
  return file.empty() ? "\"\"" : printable(file.string(), longest_path);
}

std::filesystem::path folder_of(const std::filesystem::path& file) {
  std::error_code ignored;
  const bool stored = file != "/dev/stdin" && std::filesystem::is_regular_file(file, ignored);
  return stored ? file.parent_path() : std::filesystem::path();
}

std::string read_bytes(const std::filesystem::path& file, std::size_t most_bytes, const std::string& limit) {
  const InputDescriptor input(file);
  if (input.number() < 0) refuse_file(file, errno);
  std::string bytes;
  std::array<char, 65536> block{};
  for (;;) {
    // A pipe's writer has this long to open it; once it has, it may take its time.
    constexpr int patience_milliseconds = 2000;
    pollfd request{input.number(), POLLIN, 0};
    if (poll(&request, 1, patience_milliseconds) < 0) refuse_file(file, errno);
    const ssize_t count = read(input.number(), block.data(), block.size());
    if (count == 0) return bytes;
    if (count < 0 && errno == EAGAIN) continue;
    if (count < 0) refuse_file(file, errno);
    bytes.append(block.data(), static_cast<std::size_t>(count));
    if (bytes.size() > most_bytes)
      throw InputError(fmt::format("{}: is too large; {}", file_label(file), limit));
  }
}

std::string decode_text(std::string bytes, const std::string& source) {
  if (starts_with(bytes, "PK\3\4") || starts_with(bytes, "\xD0\xCF\x11\xE0") ||
      starts_with(bytes, "\x1F\x8B")) {
    throw InputError(source + ": is a workbook or a compressed file; save it as plain text");
  }
  const Encoding encoding = detect_encoding(bytes);
  std::string text = encoding.unit == 1 ? std::move(bytes) : to_utf8(bytes, encoding, source);
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  std::size_t start = 0;
  while (starts_with(std::string_view(text).substr(start), mark)) start += mark.size();
  text.erase(0, start);
  constexpr char dos_end_of_file = '\x1A';
  if (!text.empty() && text.back() == dos_end_of_file) text.pop_back();
  if (text.find('\0') != std::string::npos) {
    throw InputError(source + ": holds zero bytes, so it is not text in UTF-8 or UTF-16");
  }
  unify_line_ends(text);
  return text;
}

}  // namespace chronoflux
