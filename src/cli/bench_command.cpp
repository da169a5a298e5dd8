#include <charconv>
#include <optional>

#include "bench/survey.hpp"
#include "cli/command.hpp"
#include "cli/signals.hpp"
#include "io/file.hpp"
#include "support/error.hpp"

namespace chronoflux::cli {

namespace {

int parse_cells(const std::string& text) {
  constexpr int fewest = 16;
  int cells = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), cells);
  if (error == std::errc() && end == text.data() + text.size() && cells >= fewest) return cells;
  throw InputError("--cells: '" + text + "' is not a whole number of at least " + std::to_string(fewest));
}

int run_bench(const Arguments& arguments, const Communicator& world, Console& console) {
  bench::SurveyOptions options;
  options.parts = arguments.values("--part");
  options.tables = arguments.has("--tables") || arguments.has("--part");
  if (arguments.has("--cells")) options.cells = parse_cells(arguments.value("--cells"));
  options.print = [&](const std::string& text) { console.line(text); };
  options.stop_requested = stop_signal;
  // Opened first, so that a path that cannot be written costs no measurements.
  std::optional<AtomicFile> file;
  if (arguments.has("--json")) world.on_root([&] { file.emplace(arguments.value("--json")); });

  const std::string figures = bench::survey(options, world);
  if (figures.empty()) return exit_interrupted + static_cast<int>(world.max(stop_signal()));
  world.on_root([&] {
    if (!file) return;
    file->append(figures);
    file->commit();
  });
  return exit_success;
}

}  // namespace

Command bench_command() {
  return {"bench",
          "Measure what this machine achieves, and whether time parallelism pays on it",
          {{Option::value, "--json", "", "FILE", "Also write the figures to this file"},
           {Option::flag, "--tables", "", "", "Print every figure, and not a summary; --part does so too"},
           {Option::repeated, "--part", "", "NAME", "Only peak, schemes, sizes, cycles, messages or solves"},
           {Option::value, "--cells", "", "N", "The grid of the whole solves"}},
          run_bench};
}

}  // namespace chronoflux::cli
