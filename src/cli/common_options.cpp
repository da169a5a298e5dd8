#include "cli/common_options.hpp"

#include "case/read_case.hpp"
#include "planning/registry.hpp"

namespace chronoflux::cli {

std::vector<Option> case_options(const std::vector<Option>& more) {
  std::vector<Option> options{{Option::positional, case_argument, "", "", "The case file"},
                              {Option::repeated, "--set", "", "KEY=VALUE",
                               "Change a setting, such as domain.cells=800; may be repeated"}};
  options.insert(options.end(), more.begin(), more.end());
  return options;
}

Case load_case(const Arguments& arguments, const Communicator& world) {
  Case run;
  world.together(
      [&] { run = read_case(arguments.value(case_argument), arguments.values("--set"), catalog()); });
  return run;
}

FolderOptions folder_options(const Arguments& arguments, const std::filesystem::path& input) {
  FolderOptions where;
  where.overwrite = arguments.has("--overwrite");
  where.resume = arguments.has("--resume");
  where.numbered = !arguments.has("--output");
  where.folder = where.numbered ? "out" / input.stem() : std::filesystem::path(arguments.value("--output"));
  return where;
}

}  // namespace chronoflux::cli
