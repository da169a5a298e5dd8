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

void read_bed(const Setting& setting, const DomainSettings& domain, const std::filesystem::path& folder,
              EquationSettings& equation) {
  if (setting.is(Node::Kind::list)) {
    equation.bed_values = read_cell_values(setting, domain);
  } else if (setting.is(Node::Kind::object)) {
    equation.bed_file =
        Section(setting, {"file"})
            .require("file", domain.is_plane() ? "an ESRI ASCII grid, or a CSV file of points x, y, z"
                                               : "a CSV file of points x, z")
            .file(folder);
  } else {
    equation.bed = setting.formula(domain.axes());
  }
}

void read_source(const Setting& setting, const EquationInfo& info, const DomainSettings& domain,
                 EquationSettings& equation) {
  const Section section(setting, info.conserved);
  for (const std::string& name : info.conserved) {
    if (const Setting* rate = section.find(name)) equation.source[name] = rate->formula(domain.axes());
  }
}

Names names_of_equations(const std::vector<EquationInfo>& equations) {
  Names names;
  for (const EquationInfo& equation : equations) names.push_back(equation.name);
  return names;
}

}  // namespace

const EquationInfo& choose_equation(const Setting& setting, const Catalog& catalog, bool is_plane) {
  const std::vector<EquationInfo>& equations = is_plane ? catalog.plane_equations : catalog.equations;
  const Names names = names_of_equations(equations);
  if (const Node* name = setting.node().find("name")) {
    const Setting given(*name, "equation.name");
    const std::string_view text = trimmed(name->text);
    if (!find_name(text, names) &&
        find_name(text, names_of_equations(is_plane ? catalog.equations : catalog.plane_equations))) {
      given.refuse(is_plane ? "that law has one space dimension, and the domain has two"
                            : "that law has two space dimensions, and needs domain.cells: [nx, ny]");
    }
    return equations[given.choice(names)];
  }
  // Any equation's keys may stand here; what is left may be a misspelt "name".
  Names keys;
  for (const EquationInfo& equation : equations) {
    for (const std::string& key : equation_keys(equation)) {
      if (!find_name(key, keys)) keys.push_back(key);
    }
  }
  return equations[Section(setting, keys).require("name", listed(names)).choice(names)];
}

EquationSettings read_equation(const Setting& setting, const EquationInfo& info, const DomainSettings& domain,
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
    Names keys{parameter.name, name_along_y(parameter.name)};
    keys.resize(parameter.is_per_axis ? info.dimensions : 1);
    for (const std::string& key : keys) equation.parameters[key] = parameter.default_value;
    if (given == nullptr) continue;
    const std::vector<Setting> items = keys.size() == 1 ? std::vector{*given} : items_per_axis(*given, 2);
    for (std::size_t k = 0; k < keys.size(); ++k)
      equation.parameters[keys[k]] = constant(keys[k], items[k]).real_above(parameter.above);
  }
  const Names terms = term_keys(info);
  const auto term = [&](const std::string& key) {
    return find_name(key, terms) ? section.find(key) : nullptr;
  };
  if (const Setting* bed = term("bed")) read_bed(*bed, domain, folder, equation);
  if (info.has_friction) section.allow_one_of("manning", "darcy_weisbach");
  for (const FrictionLaw law : {FrictionLaw::manning, FrictionLaw::darcy_weisbach}) {
    if (const Setting* coefficient = term(spelling(law))) {
      equation.friction = coefficient->formula(domain.axes());
      equation.friction_law = law;
      if (coefficient->is(Node::Kind::number) && coefficient->real() < 0)
        coefficient->refuse("must be 0 or more");
    }
  }
  if (const Setting* viscosity = term("viscosity")) {
    equation.viscosity = constant("viscosity", *viscosity).real();
    if (equation.viscosity < 0) viscosity->refuse("must be 0 or more");
  }
  if (const Setting* gravity = term("gravity")) {
    const std::vector<Setting> items = items_per_axis(*gravity, info.dimensions);
    equation.gravity = constant("gravity", items[0]).real();
    if (items.size() > 1) equation.gravity_along_y = constant(name_along_y("gravity"), items[1]).real();
  }
  if (const Setting* source = term("source")) read_source(*source, info, domain, equation);
  return equation;
}

}  // namespace chronoflux
