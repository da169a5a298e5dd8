#include "cli/command_line.hpp"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>

#include "case/text.hpp"
#include "support/error.hpp"
#include "support/version.hpp"

namespace chronoflux::cli {

namespace {

void declare(CLI::App& parser, const Option& option) {
  const std::string names = option.short_name.empty() ? option.name : option.short_name + "," + option.name;
  if (option.kind == Option::flag) {
    parser.add_flag(names, option.help)->disable_flag_override();
    return;
  }
  CLI::Option* added = parser.add_option(names, CLI::callback_t{}, option.help)->type_name(option.value_name);
  if (option.kind == Option::repeated) added->take_all();
  if (option.kind == Option::positional) added->required();
}

bool is_option(const std::string& word) { return word.size() > 1 && word[0] == '-'; }

/// Ends a sentence, with a suggestion if there is one.
std::string ending(const std::string& hint) { return hint.empty() ? "." : hint; }

[[noreturn]] void refuse_command(const std::string& word, const std::vector<Command>& known) {
  Names names;
  for (const Command& command : known) names.push_back(command.name);
  const std::string listing = fmt::format("The commands are {}; see chronoflux --help", listed(names, "and"));
  if (word.empty()) throw InputError("no command was given. " + listing);

  names.insert(names.end(), {"--help", "--version"});
  const bool is_case = word.find(".json") != std::string::npos;
  const std::string hint =
      is_case ? "; did you mean " + in_quotes("run " + word) + "?" : suggestion(word, names);
  throw InputError(fmt::format("unknown {} {}{} {}", is_option(word) ? "option" : "command", in_quotes(word),
                               ending(hint), listing));
}

[[noreturn]] void refuse_word(const std::string& word, const Command& command) {
  Names names;
  for (const Option& option : command.options) {
    if (option.kind != Option::positional) names.push_back(option.name);
  }
  names.emplace_back("--help");
  if (!is_option(word)) {
    const bool is_setting = word.find('=') != std::string::npos && find_name("--set", names);
    throw InputError(fmt::format("{0}: unexpected argument {1}{2} See chronoflux {0} --help", command.name,
                                 in_quotes(word),
                                 is_setting ? "; did you mean " + in_quotes("--set " + word) + "?" : "."));
  }
  const std::string name = word.substr(0, word.find('='));
  throw InputError(fmt::format("{}: unknown option {}{} The options are {}", command.name, in_quotes(name),
                               ending(suggestion(name, names)), listed(names, "and")));
}

void turn_help_into_option(std::vector<std::string>& words) {
  if (words.empty() || words.front() != "help") return;
  words.erase(words.begin());
  words.emplace_back("--help");
}

Arguments collect(const CLI::App& parser, const Command& command) {
  Arguments arguments;
  std::vector<std::string>* settings = nullptr;
  for (const Option& option : command.options) {
    const CLI::Option* parsed = parser.get_option(option.name);
    if (parsed->count() == 0) continue;
    arguments.given[option.name] = parsed->results();
    if (option.kind == Option::repeated) settings = &arguments.given[option.name];
  }
  for (const std::string& word : parser.remaining()) {
    if (word == "--") continue;
    // One --set may be followed by several settings.
    if (settings == nullptr || is_option(word) || word.find('=') == std::string::npos)
      refuse_word(word, command);
    settings->push_back(word);
  }
  return arguments;
}

}  // namespace

void hand_over_if_asked(std::vector<std::string> words, const std::vector<Command>& known) {
  turn_help_into_option(words);
  for (const Command& command : known) {
    if (command.hand_over && !words.empty() && words.front() == command.name)
      command.hand_over({words.begin() + 1, words.end()});
  }
}

Invocation parse_command_line(std::vector<std::string> words, const std::vector<Command>& known) {
  turn_help_into_option(words);
  const std::string first = words.empty() ? "" : words.front();
  if (first == "--version") return {nullptr, {}, fmt::format("chronoflux {}", version())};

  const auto command =
      std::find_if(known.begin(), known.end(), [&](const Command& c) { return c.name == first; });
  if (command == known.end() && first != "--help" && first != "-h") refuse_command(first, known);

  CLI::App program("Solves hyperbolic conservation laws, in parallel across time.", "chronoflux");
  program.allow_extras()->require_subcommand(1);
  program.add_flag("--version")->description("Print the version and exit");
  for (const Command& each : known) {
    CLI::App* parser = program.add_subcommand(each.name, each.summary)->group("Commands");
    for (const Option& option : each.options) declare(*parser, option);
  }
  program.get_formatter()->label("SUBCOMMAND", "COMMAND");
  program.footer(
      "Exit status: 0 success, 2 bad input, 3 no solution, 1 any other failure, 128 + signal if "
      "interrupted.\n"
      "To split a run across time: mpirun -n 4 chronoflux run CASE.json");

  try {
    std::reverse(words.begin(), words.end());  // As CLI11 wants them.
    program.parse(words);
  } catch (const CLI::CallForHelp&) {
    std::string help = program.help();
    help.erase(help.find_last_not_of('\n') + 1);
    return {nullptr, {}, help};
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{0}: {1}. See chronoflux {0} --help", first, error.what()));
  }
  for (const std::string& word : program.remaining()) refuse_word(word, *command);
  return {&*command, collect(*program.get_subcommand(first), *command), ""};
}

}  // namespace chronoflux::cli
