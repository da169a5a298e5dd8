#include "cli/command.hpp"

namespace chronoflux::cli {

// Each is defined in its own <name>_command.cpp.
Command run_command();
Command check_command();
Command study_command();
Command plot_command();
Command bench_command();
Command info_command();

std::vector<Command> commands() {
  return {run_command(), check_command(), study_command(), plot_command(), bench_command(), info_command()};
}

}  // namespace chronoflux::cli
