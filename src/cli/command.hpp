#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "cli/console.hpp"
#include "parallel/communicator.hpp"

namespace chronoflux::cli {

inline constexpr int exit_success = 0;
inline constexpr int exit_failure = 1;
inline constexpr int exit_bad_input = 2;
inline constexpr int exit_no_solution = 3;
inline constexpr int exit_interrupted = 128;  ///< Plus the signal's number.

struct Option {
  enum Kind { positional, flag, value, repeated };

  Kind kind = flag;
  std::string name;        ///< "--output"; or "CASE.json" for a positional argument, which is required.
  std::string short_name;  ///< "-o", or empty.
  std::string value_name;  ///< "DIR", or empty.
  std::string help;
};

/// What the user gave, by `Option::name`.
struct Arguments {
  std::map<std::string, std::vector<std::string>> given;

  bool has(const std::string& name) const { return given.count(name) != 0; }
  std::vector<std::string> values(const std::string& name) const {
    return has(name) ? given.at(name) : std::vector<std::string>{};
  }
  std::string value(const std::string& name) const { return has(name) ? given.at(name).back() : ""; }
};

struct Command {
  std::string name;
  std::string summary;
  std::vector<Option> options;
  /// Runs on every rank and returns the exit status. What it throws becomes the program's one error message.
  /// Long work polls `stop_signal`.
  std::function<int(const Arguments&, const Communicator& world, Console&)> run;
  /// In place of `options` and `run`: replaces this process, before MPI starts, by one that reads the words.
  std::function<void(const std::vector<std::string>&)> hand_over{};
};

/// Every command, in the order of the help text.
std::vector<Command> commands();

}  // namespace chronoflux::cli
