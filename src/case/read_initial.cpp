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

}  // namespace

std::vector<double> read_cell_values(const Setting& setting, int cells) {
  std::vector<double> values = setting.reals();
  if (values.size() != static_cast<std::size_t>(cells)) {
    setting.refuse(
        fmt::format("needs one number per cell: it has {} and domain.cells is {}", values.size(), cells));
  }
  return values;
}

Names all_variables(const EquationInfo& equation) {
  Names variables = equation.conserved;
  for (const std::string& name : equation.primitive) {
    if (!contains(variables, name)) variables.push_back(name);
  }
  return variables;
}

std::string variable_sets(const EquationInfo& equation) {
  const std::string conserved = listed(equation.conserved, "and");
  const bool one_set = equation.primitive == equation.conserved;
  return one_set ? conserved : conserved + ", or " + listed(equation.primitive, "and");
}

InitialSettings read_initial(const Setting& setting, const Case& run, const EquationInfo& equation,
                             const std::filesystem::path& folder) {
  const Names variables = all_variables(equation);
  Names keys = variables;
  keys.emplace_back("file");
  const Section section(setting, keys);

  InitialSettings initial;
  if (const Setting* file = section.find("file")) {
    for (const std::string& name : variables) section.allow_one_of("file", name);
    initial.file = file->file(folder);
    return initial;
  }
  const Names& chosen = intended_set(section, equation);
  for (const std::string& name : variables) {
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
