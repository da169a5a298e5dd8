#pragma once

#include <string>

#include "case/case.hpp"
#include "case/catalog.hpp"
#include "kernels/interface/model.hpp"

namespace chronoflux {

/// The built-in equations and coarse operators, and the laws that this program has registered.
Catalog catalog();

/// Makes a law known to cases by its name, which must be new among the laws of as many dimensions.
void register_equation(const Equation& equation);

/// Throws InputError for an unknown name.
Equation find_equation(const std::string& name, int dimensions = 1);
inline Equation equation_of(const Case& run) {
  return find_equation(run.equation.name, run.domain.dimensions());
}

}  // namespace chronoflux
