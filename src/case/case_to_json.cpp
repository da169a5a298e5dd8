#include <fmt/format.h>

#include <cstdint>
#include <cstring>
#include <optional>

#include "case/document.hpp"
#include "case/mixing.hpp"
#include "case/names.hpp"
#include "case/read_case.hpp"

namespace chronoflux {
namespace {

template <class Enum>
Node name_node(Enum value) {
  return Node::of_text(spelling(value));
}

Node count_node(std::optional<std::int64_t> count) {
  return count ? Node::of_number(static_cast<double>(*count)) : Node::of_text("auto");
}

Node formula_node(const std::string& formula) {
  const auto number = parse_number(formula);
  return number && number_text(*number) == formula ? Node::of_number(*number) : Node::of_text(formula);
}

Node formulas_node(const std::map<std::string, std::string>& formulas,
                   const std::filesystem::path& file = {}) {
  Node node = Node::of(Node::Kind::object);
  if (!file.empty()) node.add("file", Node::of_text(file.string()));
  for (const auto& [name, formula] : formulas) node.add(name, formula_node(formula));
  return node;
}

/// A plane's are a list of its lines.
Node values_node(const std::vector<double>& values, const DomainSettings& domain) {
  const bool fits_list = static_cast<std::size_t>(domain.cells_along_y) <= longest_mixed_list;
  if (!domain.is_plane() || !fits_list || values.size() != static_cast<std::size_t>(domain.all_cells()))
    return Node::of_numbers(values);
  Node lines = Node::of(Node::Kind::list);
  for (auto first = values.begin(); first != values.end(); first += domain.cells)
    lines.children.push_back(Node::of_numbers({first, first + domain.cells}));
  return lines;
}

Node equation_node(const EquationSettings& equation, const DomainSettings& domain) {
  Node node = Node::of(Node::Kind::object);
  node.add("name", Node::of_text(equation.name));
  Parameters constants = equation.parameters;
  const auto add_term = [&](const std::string& name, double value, std::optional<double> along_y = {}) {
    const bool is_given = equation.formulas.count(name) + equation.formulas.count(name_along_y(name)) > 0;
    if (value == 0 && along_y.value_or(0) == 0 && !is_given) return;
    if (constants.emplace(name, value).second && along_y) constants[name_along_y(name)] = *along_y;
  };
  add_term("viscosity", equation.viscosity);
  add_term("gravity", equation.gravity,
           domain.is_plane() ? std::optional(equation.gravity_along_y) : std::nullopt);
  const auto constant_node = [&](const std::string& name) {
    const auto formula = equation.formulas.find(name);
    return formula != equation.formulas.end() ? Node::of_text(formula->second)
                                              : Node::of_number(constants.at(name));
  };
  for (const auto& constant : constants) {
    const std::string& name = constant.first;
    if (constants.count(name_along_y(name)) > 0) {
      node.add(name, Node::of(Node::Kind::list)).children = {constant_node(name),
                                                             constant_node(name_along_y(name))};
    } else if (name != name_along_y(name.substr(0, name.rfind('[')))) {
      node.add(name, constant_node(name));
    }
  }
  if (!equation.bed.empty()) node.add("bed", formula_node(equation.bed));
  if (!equation.bed_values.empty()) node.add("bed", values_node(equation.bed_values, domain));
  if (!equation.bed_file.empty()) node.add("bed", formulas_node({}, equation.bed_file));
  if (!equation.friction.empty()) node.add(spelling(equation.friction_law), formula_node(equation.friction));
  if (!equation.source.empty()) node.add("source", formulas_node(equation.source));
  return node;
}

Node end_node(Boundary kind, const DriveSettings& drive) {
  return kind == Boundary::driven ? formulas_node(drive.formulas, drive.file) : name_node(kind);
}

Node domain_node(const DomainSettings& domain) {
  Node node = Node::of(Node::Kind::object);
  node.add("x", Node::of_numbers({domain.left, domain.right}));
  if (domain.is_plane()) node.add("y", Node::of_numbers({domain.bottom, domain.top}));
  node.add("cells", domain.is_plane() ? Node::of_numbers({1.0 * domain.cells, 1.0 * domain.cells_along_y})
                                      : count_node(domain.cells));
  Node sides = Node::of(Node::Kind::object);
  bool are_alike = domain.left_boundary != Boundary::driven;
  for (int axis = 0; axis < domain.dimensions(); ++axis) {
    const DomainSettings line = domain.along(axis);
    sides.add(side_names[sides.children.size()], end_node(line.left_boundary, line.left_drive));
    sides.add(side_names[sides.children.size()], end_node(line.right_boundary, line.right_drive));
    are_alike = are_alike && line.left_boundary == domain.left_boundary &&
                line.right_boundary == domain.left_boundary;
  }
  node.add("boundary", are_alike ? name_node(domain.left_boundary) : sides);
  if (domain.geometry != Geometry::planar) node.add("geometry", name_node(domain.geometry));
  return node;
}

Node time_node(const TimeSettings& time) {
  Node node = Node::of(Node::Kind::object);
  node.add("end", Node::of_number(time.end));
  if (time.steps) {
    node.add("steps", count_node(time.steps));
  } else {
    node.add("cfl", Node::of_number(time.cfl));
    if (time.adaptive) node.add("adaptive", Node::of_flag(*time.adaptive));
  }
  return node;
}

Node initial_node(const InitialSettings& initial, const DomainSettings& domain) {
  Node node = formulas_node(initial.formulas, initial.file);
  for (const auto& [name, values] : initial.values) node.add(name, values_node(values, domain));
  // As text, a training set's initial data would dwarf its results, whose first frame holds them anyway.
  for (const auto& [name, values] : initial.member_values) {
    std::uint64_t digest = 0;
    for (const double value : values) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &value, sizeof bits);
      digest = mixed(digest, bits);
    }
    node.add(name, Node::of_text(fmt::format("[an array for each member, with the digest {:016x}]", digest)));
  }
  return node;
}

Node ensemble_node(const EnsembleSettings& ensemble) {
  Node node = Node::of(Node::Kind::object);
  node.add("members", count_node(ensemble.members));
  node.add("seed", count_node(ensemble.seed));
  node.add("group", count_node(ensemble.group));
  Node& parameters = node.add("parameters", Node::of(Node::Kind::object));
  for (const Variation& variation : ensemble.parameters) {
    if (variation.kind == Variation::Kind::list) {
      parameters.add(variation.name, Node::of_numbers(variation.values));
    } else {
      parameters.add(variation.name, Node::of(Node::Kind::object))
          .add(variation.kind == Variation::Kind::uniform ? "uniform" : "normal",
               Node::of_numbers(variation.values));
    }
  }
  return node;
}

Node scheme_node(const Scheme& scheme) {
  Node node = Node::of(Node::Kind::object);
  node.add("reconstruction", Node::of_text(reconstruction_name(scheme.order)));
  node.add("weights", name_node(scheme.weights));
  const EpsilonRule rule = scheme.rule_in_force();
  node.add("epsilon", rule == EpsilonRule::absolute ? Node::of_number(scheme.epsilon) : name_node(rule));
  node.add("variables", name_node(scheme.variables));
  node.add("flux", Node::of_text(scheme.flux));
  node.add("integrator", name_node(scheme.integrator));
  node.add("positivity", Node::of_flag(scheme.positivity));
  return node;
}

Node coarsening_node(const std::vector<int>& factors) {
  if (factors.empty()) return count_node(std::nullopt);
  if (factors.size() == 1) return count_node(factors.front());
  return Node::of_numbers(std::vector<double>(factors.begin(), factors.end()));
}

Node solver_node(const SolverSettings& solver) {
  Node node = Node::of(Node::Kind::object);
  node.add("method", name_node(solver.method));
  node.add("coarse_operator", Node::of_text(solver.coarse_operator));
  node.add("levels", count_node(solver.levels));
  node.add("coarsening", coarsening_node(solver.coarsening));
  node.add("cycle", name_node(solver.cycle));
  node.add("relaxation", name_node(solver.relaxation));
  node.add("relaxation_weight", Node::of_number(solver.relaxation_weight));
  node.add("restriction", name_node(solver.restriction));
  node.add("initial_guess", name_node(solver.initial_guess));
  node.add("guess_cells", count_node(solver.guess_cells));
  Node& schemes = node.add("coarse_schemes", Node::of(Node::Kind::list));
  for (const Scheme& scheme : solver.coarse_schemes) schemes.children.push_back(scheme_node(scheme));
  node.add("tolerance", solver.stops_at_scheme_error() ? Node::of_text("discretization")
                                                       : Node::of_number(solver.tolerance));
  node.add("max_iterations", count_node(solver.max_iterations));
  node.add("fallback", Node::of_flag(solver.fallback));
  node.add("window", count_node(solver.window));
  node.add("compare_sequential", Node::of_flag(solver.compare_sequential));
  return node;
}

Node output_node(const OutputSettings& output) {
  Node node = Node::of(Node::Kind::object);
  if (output.times) {
    node.add("times", Node::of_numbers(*output.times));
  } else {
    node.add("frames", count_node(output.frames));
  }
  node.add("checkpoint_seconds", Node::of_number(output.checkpoint_seconds));
  if (output.precision != Precision::fp64) node.add("precision", name_node(output.precision));
  return node;
}

}  // namespace

std::string case_to_json(const Case& run) {
  Node document = Node::of(Node::Kind::object);
  document.add("format", count_node(1));
  document.add("equation", equation_node(run.equation, run.domain));
  document.add("domain", domain_node(run.domain));
  document.add("time", time_node(run.time));
  document.add("initial", initial_node(run.initial, run.domain));
  document.add("scheme", scheme_node(run.scheme)).add("precision", name_node(run.scheme.precision));
  Node& solver = document.add("solver", solver_node(run.solver));
  if (run.domain.is_plane()) solver.add("space_ranks", count_node(run.solver.space_ranks));
  document.add("output", output_node(run.output));
  if (!run.parameters.empty()) {
    Node& parameters = document.add("parameters", Node::of(Node::Kind::object));
    for (const auto& [name, value] : run.parameters) parameters.add(name, Node::of_number(value));
  }
  if (run.ensemble) document.add("ensemble", ensemble_node(*run.ensemble));
  return to_json(document);
}

}  // namespace chronoflux
