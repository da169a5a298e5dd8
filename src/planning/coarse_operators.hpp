#pragma once

#include <memory>
#include <string>
#include <vector>

#include "mgrit/coarse_operator.hpp"

namespace chronoflux {

const std::vector<CoarseOperator>& coarse_operators();

struct ChosenOperator {
  std::string name;
  std::unique_ptr<Strategy> strategy;
};

/// Plans with the case's operator. Under `auto` that is the one with the shortest forecast critical path, of
/// those that accept the case. Throws InputError.
ChosenOperator choose_operator(const Task& task);

}  // namespace chronoflux
