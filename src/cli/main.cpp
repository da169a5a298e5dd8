#include <unistd.h>

#include <cstdlib>
#include <exception>
#include <new>
#include <string>
#include <vector>

#include "cli/command_line.hpp"
#include "cli/signals.hpp"
#include "parallel/joint_exit.hpp"
#include "support/error.hpp"

namespace chronoflux::cli {

namespace {

bool shows_on_terminal(const MpiSession& session) {
  // A launcher gives its ranks a terminal even when its own output goes to a file.
  if (session.world() != MPI_COMM_NULL) return false;
  const char* kind = std::getenv("TERM");
  return ::isatty(STDOUT_FILENO) != 0 && (kind == nullptr || std::string(kind) != "dumb");
}

int dispatch(const std::vector<std::string>& words, const Communicator& world, Console& console) {
  const std::vector<Command> known = commands();
  const Invocation invocation = parse_command_line(words, known);
  if (invocation.command != nullptr) return invocation.command->run(invocation.arguments, world, console);
  console.line(invocation.answer);
  console.require_delivered();
  return exit_success;
}

int run_program(const std::vector<std::string>& words) {
  hand_over_if_asked(words, commands());
  handle_signals();
  const MpiSession session;
  const Communicator world(session.world());
  const JointExit ending(session.world());
  Console console(world.is_root(), shows_on_terminal(session));

  int status = exit_failure;
  std::string failure;
  try {
    status = dispatch(words, world, console);
  } catch (const InputError& error) {
    status = exit_bad_input;
    failure = error.what();
  } catch (const std::bad_alloc&) {
    failure = "out of memory; a smaller solver.window, fewer cells or more ranks need less of it";
  } catch (const std::exception& error) {
    failure = error.what();
  } catch (...) {
    failure = "an exception of unknown type ended the run";
  }
  console.clear_progress();
  return ending.agree(status, failure, [](const std::string& text) { Console(true, false).error(text); });
}

}  // namespace

}  // namespace chronoflux::cli

int main(int argc, char** argv) {
  try {
    return chronoflux::cli::run_program({argv + (argc > 0 ? 1 : 0), argv + argc});
  } catch (const std::exception& error) {  // MPI or Python did not start.
    chronoflux::cli::Console(true, false).error(error.what());
    return chronoflux::cli::exit_failure;
  }
}
