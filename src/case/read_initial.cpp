#include <fmt/format.h>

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

std::vector<double> read_cell_values(const Setting& setting, const DomainSettings& domain) {
  const std::vector<Node>& items = setting.node().children;
  std::vector<double> values;
  if (domain.is_plane() && !items.empty() && items[0].kind == Node::Kind::list) {
    for (const Setting& line : setting.items()) {
      const std::vector<double> own = line.reals();
      if (own.size() != static_cast<std::size_t>(domain.cells))
        line.refuse(fmt::format("needs one number per cell along x: it has {} and domain.cells is {}",
                                own.size(), domain.cells_text()));
      values.insert(values.end(), own.begin(), own.end());
    }
  } else {
    values = setting.reals();
  }
  if (values.size() != static_cast<std::size_t>(domain.all_cells())) {
    setting.refuse(fmt::format("needs one number per cell: it has {} and domain.cells is {}", values.size(),
                               domain.cells_text()));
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
  Names arguments = run.domain.axes();
  const std::string wanted =
      "a number or a formula in " + listed(arguments, "and") + " for " + variable_sets(equation);
  if (run.equation.has_bed()) arguments.emplace_back("bed");
  for (const std::string& name : chosen) {
    const Setting& value = section.require(name, wanted);
    if (value.is(Node::Kind::list)) {
      initial.values[name] = read_cell_values(value, run.domain);
    } else {
      initial.formulas[name] = value.formula(arguments);
    }
  }
  return initial;
}

}  // namespace chronoflux
