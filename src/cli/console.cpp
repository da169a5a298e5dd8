#include "cli/console.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

#include "io/file.hpp"

namespace chronoflux::cli {

namespace {

constexpr const char* erase_line = "\r\033[K";

/// Returns 0 or an errno value.
int put(std::FILE* stream, const std::string& text) {
  const bool written = std::fwrite(text.data(), 1, text.size(), stream) == text.size();
  return written && std::fflush(stream) == 0 ? 0 : errno;
}

std::size_t terminal_columns() {
  winsize size{};
  return ::ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

void Console::print(const std::string& text) {
  if (speaks_ && write_error_ == 0) write_error_ = put(stdout, text);
}

void Console::line(const std::string& text) {
  if (quiet_) return;
  clear_progress();
  print(text + "\n");
}

void Console::progress(const std::string& text) {
  const std::chrono::milliseconds interval(terminal_ ? 100 : 5000);
  const Clock::time_point now = Clock::now();
  const bool erased = terminal_ && !progress_shown_;
  if (quiet_ || (!erased && now - last_progress_ < interval)) return;
  last_progress_ = now;
  // A line that wraps could not be erased.
  print(terminal_ ? erase_line + text.substr(0, terminal_columns() - 1) : text + "\n");
  progress_shown_ = terminal_;
}

void Console::clear_progress() {
  if (progress_shown_) print(erase_line);
  progress_shown_ = false;
}

void Console::complain(const std::string& kind, const std::string& text) {
  clear_progress();
  if (speaks_) put(stderr, "chronoflux: " + kind + ": " + text + "\n");
}

void Console::warning(const std::string& text) { complain("warning", text); }

void Console::error(const std::string& text) { complain("error", text); }

void Console::require_delivered() const {
  if (write_error_ != 0 && write_error_ != EPIPE)
    throw_file_error("write to", "standard output", write_error_);
}

}  // namespace chronoflux::cli
