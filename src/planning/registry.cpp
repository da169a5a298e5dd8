#include "planning/registry.hpp"

#include <algorithm>
#include <mutex>

#include "planning/coarse_operators.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

std::mutex registry_mutex;

std::vector<Equation>& equations() {
  static std::vector<Equation> all = [] {
    std::vector<Equation> both = built_in_equations(1);
    for (const Equation& equation : built_in_equations(2)) both.push_back(equation);
    return both;
  }();
  return all;
}

auto position_of(const std::string& name, int dimensions) {
  return std::find_if(equations().begin(), equations().end(), [&](const Equation& known) {
    return known.info.name == name && known.info.dimensions == dimensions;
  });
}

}  // namespace

Catalog catalog() {
  const std::lock_guard<std::mutex> lock(registry_mutex);
  Catalog names;
  for (const Equation& equation : equations())
    (equation.info.dimensions == 1 ? names.equations : names.plane_equations).push_back(equation.info);
  for (const CoarseOperator& coarse : coarse_operators()) names.coarse_operators.emplace_back(coarse.name);
  return names;
}

void register_equation(const Equation& equation) {
  const std::lock_guard<std::mutex> lock(registry_mutex);
  if (position_of(equation.info.name, equation.info.dimensions) != equations().end()) {
    throw InputError("an equation named " + equation.info.name + " is registered already");
  }
  equations().push_back(equation);
}

Equation find_equation(const std::string& name, int dimensions) {
  const std::lock_guard<std::mutex> lock(registry_mutex);
  const auto found = position_of(name, dimensions);
  if (found == equations().end()) throw InputError("there is no equation named " + name);
  return *found;
}

}  // namespace chronoflux
