#include <fmt/core.h>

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

Node equation_node(const EquationSettings& equation) {
  Node node = Node::of(Node::Kind::object);
  node.add("name", Node::of_text(equation.name));
  const auto add_constant = [&](const std::string& name, double value) {
    const auto formula = equation.formulas.find(name);
    node.add(name,
             formula != equation.formulas.end() ? Node::of_text(formula->second) : Node::of_number(value));
  };
  const auto add_term = [&](const std::string& name, double value) {
    if (equation.parameters.count(name) == 0 && (value != 0 || equation.formulas.count(name) > 0))
      add_constant(name, value);
  };
  for (const auto& [name, value] : equation.parameters) add_constant(name, value);
  if (!equation.bed.empty()) node.add("bed", formula_node(equation.bed));
  if (!equation.bed_values.empty()) node.add("bed", Node::of_numbers(equation.bed_values));
  if (!equation.bed_file.empty()) node.add("bed", formulas_node({}, equation.bed_file));
  if (!equation.friction.empty()) node.add(spelling(equation.friction_law), formula_node(equation.friction));
  add_term("viscosity", equation.viscosity);
  add_term("gravity", equation.gravity);
  if (!equation.source.empty()) node.add("source", formulas_node(equation.source));
  return node;
}

Node end_node(Boundary kind, const DriveSettings& drive) {
  return kind == Boundary::driven ? formulas_node(drive.formulas, drive.file) : name_node(kind);
}

Node domain_node(const DomainSettings& domain) {
  Node node = Node::of(Node::Kind::object);
  node.add("x", Node::of_numbers({domain.left, domain.right}));
  node.add("cells", count_node(domain.cells));
  if (domain.left_boundary == domain.right_boundary && domain.left_boundary != Boundary::driven) {
    node.add("boundary", name_node(domain.left_boundary));
  } else {
    Node& ends = node.add("boundary", Node::of(Node::Kind::object));
    ends.add("left", end_node(domain.left_boundary, domain.left_drive));
    ends.add("right", end_node(domain.right_boundary, domain.right_drive));
  }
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

Node initial_node(const InitialSettings& initial) {
  Node node = formulas_node(initial.formulas, initial.file);
  for (const auto& [name, values] : initial.values) node.add(name, Node::of_numbers(values));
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
  document.add("equation", equation_node(run.equation));
  document.add("domain", domain_node(run.domain));
  document.add("time", time_node(run.time));
  document.add("initial", initial_node(run.initial));
  document.add("scheme", scheme_node(run.scheme)).add("precision", name_node(run.scheme.precision));
  document.add("solver", solver_node(run.solver));
  document.add("output", output_node(run.output));
  if (!run.parameters.empty()) {
    Node& parameters = document.add("parameters", Node::of(Node::Kind::object));
    for (const auto& [name, value] : run.parameters) parameters.add(name, Node::of_number(value));
  }
  if (run.ensemble) document.add("ensemble", ensemble_node(*run.ensemble));
  return to_json(document);
}

}  // namespace chronoflux
