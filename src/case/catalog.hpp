#pragma once

#include <string>
#include <vector>

#include "kernels/interface/equation_info.hpp"

namespace chronoflux {

/// The names that a case may use, which depend on what this program was built with.
struct Catalog {
  std::vector<EquationInfo> equations;
  std::vector<std::string> coarse_operators;  ///< Without "auto".
  bool needs_initial = true;                  ///< False where the caller supplies the initial state.
  std::vector<EquationInfo> plane_equations{};
};

}  // namespace chronoflux
