#include "case/sections.hpp"

namespace chronoflux {
namespace {

/// The optional parts that a law can have. A constant of a user's law keeps its name.
Names term_keys(const EquationInfo& equation) {
  Names taken;
  for (const ParameterInfo& parameter : equation.parameters) taken.push_back(parameter.name);
  Names keys;
  const auto offer = [&](bool suits, const std::string& key) {
    if (suits && !find_name(key, taken)) keys.push_back(key);
  };
  offer(equation.has_bed, "bed");
  for (const std::string& law : names_of(FrictionLaw())) offer(equation.has_friction, law);
  offer(equation.conserved.size() == 1, "viscosity");
  offer(equation.has_gravity, "gravity");
  offer(true, "source");
  return keys;
}

Names equation_keys(const EquationInfo& equation) {
  Names keys = {"name"};
  for (const ParameterInfo& parameter : equation.parameters) keys.push_back(parameter.name);
  for (const std::string& key : term_keys(equation)) keys.push_back(key);
  return keys;
}

void read_bed(const Setting& setting, int cells, const std::filesystem::path& folder,
              EquationSettings& equation) {
  if (setting.is(Node::Kind::list)) {
    equation.bed_values = read_cell_values(setting, cells);
  } else if (setting.is(Node::Kind::object)) {
    equation.bed_file = Section(setting, {"file"}).require("file", "a CSV file of points x, z").file(folder);
  } else {
    equation.bed = setting.formula({"x"});
  }
}

void read_source(const Setting& setting, const EquationInfo& info, EquationSettings& equation) {
  const Section section(setting, info.conserved);
  for (const std::string& name : info.conserved) {
    if (const Setting* rate = section.find(name)) equation.source[name] = rate->formula({"x"});
  }
}

}  // namespace

const EquationInfo& choose_equation(const Setting& setting, const Catalog& catalog) {
  Names names;
  for (const EquationInfo& equation : catalog.equations) names.push_back(equation.name);
  if (const Node* name = setting.node().find("name")) {
    return catalog.equations[Setting(*name, "equation.name").choice(names)];
  }
  // Any equation's keys may stand here; what is left may be a misspelt "name".
  Names keys;
  for (const EquationInfo& equation : catalog.equations) {
    for (const std::string& key : equation_keys(equation)) {
      if (!find_name(key, keys)) keys.push_back(key);
    }
  }
  return catalog.equations[Section(setting, keys).require("name", listed(names)).choice(names)];
}

EquationSettings read_equation(const Setting& setting, const EquationInfo& info, int cells,
                               const std::filesystem::path& folder) {
  const Section section(setting, equation_keys(info));
  EquationSettings equation;
  equation.name = info.name;
  const auto constant = [&](const std::string& key, const Setting& given) {
    if (given.uses_parameters()) equation.formulas[key] = given.text();
    return given.for_one_member();
  };
  for (const ParameterInfo& parameter : info.parameters) {
    const Setting* given = section.find(parameter.name);
    equation.parameters[parameter.name] = given != nullptr
                                              ? constant(parameter.name, *given).real_above(parameter.above)
                                              : parameter.default_value;
  }
  const Names terms = term_keys(info);
  const auto term = [&](const std::string& key) {
    return find_name(key, terms) ? section.find(key) : nullptr;
  };
  if (const Setting* bed = term("bed")) read_bed(*bed, cells, folder, equation);
  if (info.has_friction) section.allow_one_of("manning", "darcy_weisbach");
  for (const FrictionLaw law : {FrictionLaw::manning, FrictionLaw::darcy_weisbach}) {
    if (const Setting* coefficient = term(spelling(law))) {
      equation.friction = coefficient->formula({"x"});
      equation.friction_law = law;
      if (coefficient->is(Node::Kind::number) && coefficient->real() < 0)
        coefficient->refuse("must be 0 or more");
    }
  }
  if (const Setting* viscosity = term("viscosity")) {
    equation.viscosity = constant("viscosity", *viscosity).real();
    if (equation.viscosity < 0) viscosity->refuse("must be 0 or more");
  }
  if (const Setting* gravity = term("gravity"))
    equation.gravity = constant("gravity", only_item(*gravity)).real();
  if (const Setting* source = term("source")) read_source(*source, info, equation);
  return equation;
}

}  // namespace chronoflux
