#include "case/read_case.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/members.hpp"
#include "case/overrides.hpp"
#include "case/sections.hpp"
#include "case/text_file.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

TimeSettings read_time(const Setting& setting) {
  const Section section(setting, {"end", "steps", "cfl", "adaptive"});
  section.allow_one_of("steps", "cfl");
  TimeSettings time;
  time.end = section.require("end", "the time to solve up to").real_above(0);
  if (const Setting* steps = section.find("steps")) time.steps = steps->count(1, most_steps);
  if (const Setting* cfl = section.find("cfl")) time.cfl = cfl->real_above(0);
  const Setting* adaptive = section.find("adaptive");
  if (adaptive == nullptr || adaptive->is_auto()) return time;
  if (!adaptive->is(Node::Kind::boolean))
    adaptive->refuse(R"(must be "auto", or true or false without quotes)");
  time.adaptive = adaptive->flag();
  if (adaptive->flag() && time.steps)
    adaptive->refuse("time.steps asks for equal steps; give only one of the two");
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
  const Section section(setting, {"frames", "times", "checkpoint_seconds", "precision"});
  section.allow_one_of("frames", "times");
  OutputSettings output;
  read_choice(section, "precision", output.precision);
  if (const Setting* frames = section.find("frames")) output.frames = frames->count(0, most_steps);
  if (const Setting* times = section.find("times")) output.times = read_times(*times, end);
  if (const Setting* seconds = section.find("checkpoint_seconds")) {
    output.checkpoint_seconds = seconds->real();
    if (output.checkpoint_seconds < 0) seconds->refuse("must be 0 or more");
  }
  return output;
}

/// A parameter that only an ensemble names has its first member's value.
Constants constants_of(const Case& run) {
  Constants constants;
  if (run.ensemble) {
    for (const Variation& variation : run.ensemble->parameters) {
      constants.varied.push_back(variation.name);
      constants.values[variation.name] = value_for(variation, run.ensemble->seed, 0);
    }
  }
  for (const auto& [name, value] : run.parameters) set_parameter(constants.values, name, value);
  return constants;
}

}  // namespace

Case case_from_document(const Node& document, const std::string& source, const std::filesystem::path& folder,
                        const Catalog& catalog) {
  check_format(document);
  if (document.find("base") != nullptr) {
    throw InputError(source +
                     ": has a \"base\", so it is a study and not a case; run it with `chronoflux study`");
  }
  const Names keys{"equation", "domain",     "time",     "initial", "scheme", "solver",
                   "output",   "parameters", "ensemble", "format",  "$schema"};
  Case run;
  run.source = source;
  // All else may use the parameters, so they are read first.
  const Section plain(Setting(document, ""), keys);
  if (const Setting* schema = plain.find("$schema")) schema->text();
  const std::string wanted = "an object with the equation's \"name\"";
  const EquationInfo& info =
      choose_equation(plain.require("equation", wanted), catalog, describes_plane(document));
  if (const Setting* parameters = plain.find("parameters")) run.parameters = read_parameters(*parameters);
  if (const Setting* ensemble = plain.find("ensemble")) {
    if (info.dimensions == 2)
      ensemble->refuse("an ensemble's members have one dimension; vary a plane's parameters in a study");
    run.ensemble = read_ensemble({ensemble->node(), ensemble->path(), {run.parameters, {}}}, info);
  }
  const Section top(Setting(document, "", constants_of(run)), keys);
  const Setting& equation = top.require("equation", wanted);
  run.domain =
      read_domain(top.require("domain", R"(an object such as {"x": [0, 1], "cells": 400})"), info, folder);
  run.equation = read_equation(equation, info, run.domain, folder);
  run.time = read_time(top.require("time", R"(an object such as {"end": 0.5})"));
  if (catalog.needs_initial || top.find("initial") != nullptr)
    run.initial =
        read_initial(top.require("initial", "an object with " + variable_sets(info)), run, info, folder);
  run.scheme = default_scheme(info);
  if (const Setting* scheme = top.find("scheme")) {
    run.scheme = read_scheme(*scheme, run.scheme, info, run.equation.has_bed());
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
