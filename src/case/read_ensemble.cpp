#include <fmt/format.h>

#include <algorithm>

#include "case/formula.hpp"
#include "case/members.hpp"
#include "case/sections.hpp"

namespace chronoflux {
namespace {

/// The keys of an object, which the user chooses.
Names parameter_names(const Setting& setting) {
  constexpr std::size_t most_parameters = 1000;
  constexpr std::size_t longest_name = 64;
  if (!setting.is(Node::Kind::object)) setting.refuse(R"(must be an object in { }, such as {"top": 2})");
  if (setting.node().children.size() > most_parameters)
    setting.refuse(fmt::format("may hold at most {} parameters", most_parameters));
  Names names;
  for (const Node& child : setting.node().children) {
    const std::string name(trimmed(child.key));
    const Setting parameter = setting.part(child, setting.path() + "." + printable(name));
    if (name.empty() || name.size() > longest_name || is_digit(name[0]) ||
        !std::all_of(name.begin(), name.end(), [](char c) { return is_letter(c) || is_digit(c); })) {
      parameter.refuse(
          fmt::format("a name must be up to {} letters, digits and _, with no digit first", longest_name));
    }
    if (is_reserved(name)) parameter.refuse("formulas have their own meaning for that name; choose another");
    // A second spelling then counts as a repeated key.
    if (!find_name(name, names)) names.push_back(name);
  }
  return names;
}

Variation read_variation(const std::string& name, const Setting& setting) {
  if (setting.is(Node::Kind::list)) {
    Variation listed{name, Variation::Kind::list, setting.reals()};
    if (listed.values.empty()) setting.refuse("needs a value for each member");
    return listed;
  }
  if (!setting.is(Node::Kind::object) || setting.node().children.size() != 1)
    setting.refuse(R"(must be a list of values, {"uniform": [low, high]} or {"normal": [mean, deviation]})");
  const Section section(setting, {"uniform", "normal"});
  if (const Setting* range = section.find("uniform")) {
    const std::vector<double> ends = range->reals();
    if (ends.size() != 2 || ends[0] > ends[1]) range->refuse("must be [low, high], with low not above high");
    return {name, Variation::Kind::uniform, ends};
  }
  const Setting& moments = section.require("normal", "[mean, deviation]");
  const std::vector<double> both = moments.reals();
  if (both.size() != 2 || both[1] < 0)
    moments.refuse("must be [mean, deviation], with a deviation of 0 or more");
  return {name, Variation::Kind::normal, both};
}

}  // namespace

Parameters read_parameters(const Setting& setting) {
  const Names names = parameter_names(setting);
  const Section section(setting, names);
  Parameters parameters;
  for (const std::string& name : names) parameters[name] = section.require(name, "a number").real();
  return parameters;
}

EnsembleSettings read_ensemble(const Setting& setting, const EquationInfo& equation) {
  const Section section(setting, {"parameters", "members", "seed", "group"});
  EnsembleSettings ensemble;
  if (const Setting* members = section.find("members")) ensemble.members = members->count(1, most_members);
  if (const Setting* seed = section.find("seed")) ensemble.seed = seed->count(0, most_steps);
  if (const Setting* group = section.find("group")) ensemble.group = group->count_or_auto(1, most_members);
  if (const Setting* parameters = section.find("parameters")) {
    const Names names = parameter_names(*parameters);
    const Section varied(*parameters, names);
    Names taken = equation.conserved;
    taken.insert(taken.end(), {"member", "status", "steps", "message"});
    for (const std::string& name : names) {
      const Setting& given = varied.require(name, "its values");
      if (std::count(taken.begin(), taken.end(), name) > 0)
        given.refuse("the results have a column of that name already; choose another");
      const Variation& variation = ensemble.parameters.emplace_back(read_variation(name, given));
      if (variation.kind != Variation::Kind::list) continue;
      const auto count = static_cast<std::int64_t>(variation.values.size());
      if (count > most_members) given.refuse(fmt::format("an ensemble has at most {} members", most_members));
      if (ensemble.members > 0 && count != ensemble.members) {
        given.refuse(
            fmt::format("lists pair up, one value to a member: this has {}, and there are {} members", count,
                        ensemble.members));
      }
      ensemble.members = count;
    }
  }
  if (ensemble.members == 0) section.require("members", "their number, or a list of values for a parameter");
  return ensemble;
}

}  // namespace chronoflux
