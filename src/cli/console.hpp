#pragma once

#include <chrono>
#include <string>

namespace chronoflux::cli {

/// All that the program prints. Output that cannot be delivered is dropped, so that it never ends a run.
class Console {
 public:
  /// Only one rank's console `speaks`. A `terminal` gets a progress line that is redrawn in place.
  Console(bool speaks, bool terminal) : speaks_(speaks), terminal_(terminal) {}

  /// Drops lines and progress from now on; warnings and errors still appear.
  void set_quiet(bool quiet) { quiet_ = quiet; }

  /// To standard output.
  void line(const std::string& text = "");
  /// May be called often: it is shown a few times a second on a terminal, and every few seconds in a pipe.
  void progress(const std::string& text);
  void clear_progress();

  /// To standard error.
  void warning(const std::string& text);
  void error(const std::string& text);

  /// For a command whose output is its whole result: throws if that was lost, unless to a closed pipe.
  void require_delivered() const;

 private:
  using Clock = std::chrono::steady_clock;

  void print(const std::string& text);
  void complain(const std::string& kind, const std::string& text);

  bool speaks_;
  bool terminal_;
  bool quiet_ = false;
  bool progress_shown_ = false;
  int write_error_ = 0;
  Clock::time_point last_progress_ = Clock::now();
};

}  // namespace chronoflux::cli
