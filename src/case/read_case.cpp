#include "case/read_case.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "case/overrides.hpp"
#include "case/sections.hpp"
#include "case/text_file.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

Names equation_keys(const EquationInfo& equation) {
  Names keys = {"name"};
  for (const ParameterInfo& parameter : equation.parameters) keys.push_back(parameter.name);
  if (equation.has_bed) keys.emplace_back("bed");
  return keys;
}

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

EquationSettings read_equation(const Setting& setting, const EquationInfo& info) {
  const Section section(setting, equation_keys(info));
  EquationSettings equation;
  equation.name = info.name;
  for (const ParameterInfo& parameter : info.parameters) {
    const Setting* given = section.find(parameter.name);
    equation.parameters[parameter.name] =
        given != nullptr ? given->real_above(parameter.above) : parameter.default_value;
  }
  if (const Setting* bed = info.has_bed ? section.find("bed") : nullptr) equation.bed = bed->formula({"x"});
  return equation;
}

Boundary read_boundary(const Setting& setting, const EquationInfo& equation) {
  const auto boundary = static_cast<Boundary>(setting.choice(names_of(Boundary())));
  if (boundary == Boundary::wall && !equation.has_walls) {
    setting.refuse(fmt::format(
        "{} has no velocity that a wall could reflect; use periodic, outflow or inflow", equation.name));
  }
  return boundary;
}

void read_boundaries(const Setting& setting, const EquationInfo& equation, DomainSettings& domain) {
  if (!setting.is(Node::Kind::object)) {
    domain.left_boundary = domain.right_boundary = read_boundary(setting, equation);
    return;
  }
  const Section ends(setting, {"left", "right"});
  const std::string kinds = listed(names_of(Boundary()));
  domain.left_boundary = read_boundary(ends.require("left", kinds), equation);
  domain.right_boundary = read_boundary(ends.require("right", kinds), equation);
  if ((domain.left_boundary == Boundary::periodic) != (domain.right_boundary == Boundary::periodic)) {
    setting.refuse("periodic joins the two ends, so it must hold at both or at neither");
  }
}

void read_extent(const Setting& setting, DomainSettings& domain) {
  const std::vector<double> ends = setting.is(Node::Kind::list) ? setting.reals() : std::vector<double>();
  if (ends.size() != 2 || ends[0] >= ends[1]) setting.refuse("must be [left, right], with left below right");
  domain.left = ends[0];
  domain.right = ends[1];
  const double resolution = 4 * std::numeric_limits<double>::epsilon() * std::max(-ends[0], ends[1]);
  if (!std::isnormal(domain.cell_width()) || domain.cell_width() < resolution) {
    setting.refuse(
        fmt::format("a double cannot resolve {} cells across it; shift or rescale x", domain.cells));
  }
}

DomainSettings read_domain(const Setting& setting, const EquationInfo& equation) {
  const std::string one_dimension =
      "this version solves in one space dimension only, with domain.x and one count of cells";
  if (const Node* y = setting.node().find("y")) Setting(*y, "domain.y").refuse(one_dimension);
  const Section section(setting, {"x", "cells", "boundary"});
  DomainSettings domain;
  Setting cells = section.require("cells", "the number of cells");
  if (cells.is(Node::Kind::list)) {
    if (cells.node().children.size() != 1) cells.refuse(one_dimension);
    cells = cells.items().front();
  }
  domain.cells = static_cast<int>(cells.count(1, most_cells));
  if (const Setting* x = section.find("x")) read_extent(*x, domain);
  if (const Setting* boundary = section.find("boundary")) read_boundaries(*boundary, equation, domain);
  return domain;
}

TimeSettings read_time(const Setting& setting) {
  const Section section(setting, {"end", "steps", "cfl"});
  section.allow_one_of("steps", "cfl");
  TimeSettings time;
  time.end = section.require("end", "the time to solve up to").real_above(0);
  if (const Setting* steps = section.find("steps")) time.steps = steps->count(1, most_steps);
  if (const Setting* cfl = section.find("cfl")) time.cfl = cfl->real_above(0);
  return time;
}

std::vector<double> read_times(const Setting& setting, double end) {
  std::vector<double> times = setting.reals();
  for (const double time : times) {
    if (time < 0 || time > end) {
      setting.refuse(fmt::format("{} lies outside the run, which goes from 0 to time.end, {}", time, end));
    }
  }
  std::sort(times.begin(), times.end());
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

OutputSettings read_output(const Setting& setting, double end) {
  const Section section(setting, {"frames", "times", "checkpoint_seconds"});
  section.allow_one_of("frames", "times");
  OutputSettings output;
  if (const Setting* frames = section.find("frames")) output.frames = frames->count(0, most_steps);
  if (const Setting* times = section.find("times")) output.times = read_times(*times, end);
  if (const Setting* seconds = section.find("checkpoint_seconds")) {
    output.checkpoint_seconds = seconds->real();
    if (output.checkpoint_seconds < 0) seconds->refuse("must be 0 or more");
  }
  return output;
}

}  // namespace

Case case_from_document(const Node& document, const std::string& source, const std::filesystem::path& folder,
                        const Catalog& catalog) {
  check_format(document);
  if (document.find("base") != nullptr) {
    throw InputError(source +
                     ": has a \"base\", so it is a study and not a case; run it with `chronoflux study`");
  }
  const Section top(Setting(document, ""), {"equation", "domain", "time", "initial", "scheme", "solver",
                                            "output", "format", "$schema"});
  if (const Setting* schema = top.find("$schema")) schema->text();
  Case run;
  run.source = source;
  const Setting& equation = top.require("equation", "an object with the equation's \"name\"");
  const EquationInfo& info = choose_equation(equation, catalog);
  run.equation = read_equation(equation, info);
  run.domain = read_domain(top.require("domain", R"(an object such as {"x": [0, 1], "cells": 400})"), info);
  run.time = read_time(top.require("time", R"(an object such as {"end": 0.5})"));
  if (catalog.needs_initial || top.find("initial") != nullptr)
    run.initial =
        read_initial(top.require("initial", "an object with " + variable_sets(info)), run, info, folder);
  run.scheme = default_scheme(info);
  if (const Setting* scheme = top.find("scheme")) {
    run.scheme = read_scheme(*scheme, run.scheme, info, !run.equation.bed.empty());
  }
  run.solver = default_solver(run.scheme);
  if (const Setting* solver = top.find("solver")) run.solver = read_solver(*solver, run, info, catalog);
  if (const Setting* output = top.find("output")) run.output = read_output(*output, run.time.end);
  return run;
}

Case read_case(const std::filesystem::path& file, const std::vector<std::string>& overrides,
               const Catalog& catalog) {
  return parse_case(read_document_bytes(file), file_label(file), folder_of(file), overrides, catalog);
}

Case parse_case(const std::string& text, const std::string& source, const std::filesystem::path& folder,
                const std::vector<std::string>& overrides, const Catalog& catalog) {
  Node document = parse_document(text, source);
  std::vector<Node> changes;
  changes.reserve(overrides.size());
  for (const std::string& assignment : overrides) changes.push_back(parse_override(assignment, source));
  if (document.kind == Node::Kind::object) apply_overrides(document, changes);
  return case_from_document(document, source, folder, catalog);
}

}  // namespace chronoflux
