#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace chronoflux::cli {

/// Either a command to run, or the text that answers --help or --version.
struct Invocation {
  const Command* command = nullptr;
  Arguments arguments;
  std::string answer;
};

/// Does not return if the words name a command that is another program.
void hand_over_if_asked(std::vector<std::string> words, const std::vector<Command>& known);

/// `words` follow the program's name. Throws InputError.
Invocation parse_command_line(std::vector<std::string> words, const std::vector<Command>& known);

}  // namespace chronoflux::cli
