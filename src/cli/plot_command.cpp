// The plots are drawn by the Python package, which lies at the same place beside a built and an installed
// program.

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <stdexcept>
#include <system_error>

#include "cli/command.hpp"

namespace chronoflux::cli {

namespace {

using Words = std::vector<std::string>;

// Each puts another folder in the place of the working one, whose files must not be imported.
constexpr const char* find_modules =
    "import sys; del sys.path[0]; from importlib.util import find_spec; "
    "sys.exit(sys.version_info < (3, 10) or not all(map(find_spec, ['h5py', 'matplotlib', 'numpy'])))";
constexpr const char* draw_plots =
    "import sys; sys.path[0] = sys.argv.pop(1); from chronoflux.plot.__main__ import for_program; "
    "for_program()";

std::vector<char*> as_argv(Words& words) {
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

bool can_plot(const std::string& python) {
  Words words{python, "-c", find_modules};
  posix_spawn_file_actions_t silent;
  ::posix_spawn_file_actions_init(&silent);
  ::posix_spawn_file_actions_addopen(&silent, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  pid_t child = 0;
  const int code = ::posix_spawnp(&child, python.c_str(), &silent, nullptr, as_argv(words).data(), environ);
  ::posix_spawn_file_actions_destroy(&silent);
  int status = 0;
  return code == 0 && ::waitpid(child, &status, 0) == child && status == 0;
}

std::string find_python(const std::filesystem::path& program_folder) {
  const char* const named = std::getenv("CHRONOFLUX_PLOT_PYTHON");
  const bool is_named = named != nullptr && *named != '\0';
  // pip installs the program beside its environment's Python.
  for (const std::string& python :
       is_named ? Words{named} : Words{program_folder / "python3", "python3", "/usr/bin/python3"}) {
    if (can_plot(python)) return python;
  }
  throw std::runtime_error(
      "plots need Python 3.10 or later with NumPy, matplotlib and h5py, and " +
      (is_named ? "CHRONOFLUX_PLOT_PYTHON (" + std::string(named) + ") is not one" : "none was found") +
      ". Run python3 -m pip install numpy matplotlib h5py, or name such a Python in CHRONOFLUX_PLOT_PYTHON");
}

void become_python(const Words& given) {
  const std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  Words words{find_python(folder), "-B", "-c", draw_plots, folder / CHRONOFLUX_PROGRAM_TO_PYTHON};
  words.insert(words.end(), given.begin(), given.end());
  ::execvp(words.front().c_str(), as_argv(words).data());
  throw std::system_error(errno, std::generic_category(), "cannot start " + words.front());
}

}  // namespace

Command plot_command() {
  Command command;
  command.name = "plot";
  command.summary = "Draw the results in a folder";
  command.hand_over = become_python;
  return command;
}

}  // namespace chronoflux::cli
