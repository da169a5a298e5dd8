#include <fmt/core.h>

#include <algorithm>

#include "case/sections.hpp"

namespace chronoflux {
namespace {

bool contains(const Names& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// The set of variables that the user has given most of; the conserved one in a tie.
const Names& intended_set(const Section& section, const EquationInfo& equation) {
  const auto given = [&](const Names& names) {
    return std::count_if(names.begin(), names.end(),
                         [&](const auto& n) { return section.find(n) != nullptr; });
  };
  return given(equation.primitive) > given(equation.conserved) ? equation.primitive : equation.conserved;
}

Names all_variables(const EquationInfo& equation, bool with_file) {
  Names variables = equation.conserved;
  for (const std::string& name : equation.primitive) {
    if (!contains(variables, name)) variables.push_back(name);
  }
  if (with_file) variables.emplace_back("file");
  return variables;
}

}  // namespace

std::vector<double> read_cell_values(const Setting& setting, int cells) {
  std::vector<double> values = setting.reals();
  if (values.size() != static_cast<std::size_t>(cells)) {
    setting.refuse(
        fmt::format("needs one number per cell: it has {} and domain.cells is {}", values.size(), cells));
  }
  return values;
}

VariableSection::VariableSection(const Setting& setting, const EquationInfo& equation,
                                 const std::filesystem::path& folder)
    : Section(setting, all_variables(equation, true)), variables(all_variables(equation, false)) {
  const Setting* named = find("file");
  if (named == nullptr) return;
  for (const std::string& name : variables) allow_one_of("file", name);
  file = named->file(folder);
}

std::string variable_sets(const EquationInfo& equation) {
  const std::string conserved = listed(equation.conserved, "and");
  const bool one_set = equation.primitive == equation.conserved;
  return one_set ? conserved : conserved + ", or " + listed(equation.primitive, "and");
}

InitialSettings read_initial(const Setting& setting, const Case& run, const EquationInfo& equation,
                             const std::filesystem::path& folder) {
  const VariableSection section(setting, equation, folder);
  InitialSettings initial;
  initial.file = section.file;
  if (!initial.file.empty()) return initial;
  const Names& chosen = intended_set(section, equation);
  for (const std::string& name : section.variables) {
    const Setting* stray = contains(chosen, name) ? nullptr : section.find(name);
    if (stray != nullptr) {
      stray->refuse("conserved and primitive variables cannot be mixed; give " + variable_sets(equation));
    }
  }
  const Names arguments = run.equation.has_bed() ? Names{"x", "bed"} : Names{"x"};
  for (const std::string& name : chosen) {
    const Setting& value = section.require(name, "a number or a formula in x for " + variable_sets(equation));
    if (value.is(Node::Kind::list)) {
      initial.values[name] = read_cell_values(value, run.domain.cells);
    } else {
      initial.formulas[name] = value.formula(arguments);
    }
  }
  return initial;
}

}  // namespace chronoflux
