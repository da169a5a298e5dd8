#include "planning/registry.hpp"

#include <algorithm>
#include <mutex>

#include "planning/coarse_operators.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

std::mutex registry_mutex;

std::vector<Equation>& equations() {
  static std::vector<Equation> all = built_in_equations();
  return all;
}

auto position_of(const std::string& name) {
  return std::find_if(equations().begin(), equations().end(),
                      [&](const Equation& known) { return known.info.name == name; });
}

}  // namespace

Catalog catalog() {
  const std::lock_guard<std::mutex> lock(registry_mutex);
  Catalog names;
  for (const Equation& equation : equations()) names.equations.push_back(equation.info);
  for (const CoarseOperator& coarse : coarse_operators()) names.coarse_operators.emplace_back(coarse.name);
  return names;
}

void register_equation(const Equation& equation) {
  const std::lock_guard<std::mutex> lock(registry_mutex);
  if (position_of(equation.info.name) != equations().end()) {
    throw InputError("an equation named " + equation.info.name + " is registered already");
  }
  equations().push_back(equation);
}

Equation find_equation(const std::string& name) {
  const std::lock_guard<std::mutex> lock(registry_mutex);
  const auto found = position_of(name);
  if (found == equations().end()) throw InputError("there is no equation named " + name);
  return *found;
}

}  // namespace chronoflux
