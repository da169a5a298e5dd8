#pragma once

#include <functional>
#include <string>
#include <vector>

#include "parallel/communicator.hpp"

namespace chronoflux::bench {

struct SurveyOptions {
  std::vector<std::string> parts;  ///< Names from `survey_parts`; empty for all.
  int cells = 0;                   ///< Of the whole solves; 0 for a size that suits the back end.
  bool tables = false;             ///< Prints every figure, and not a summary of the long tables.
  std::function<void(const std::string&)> print;
  std::function<int()> stop_requested;
};

std::vector<std::string> survey_parts();

/// Measures this machine, prints what it finds, and returns all figures as JSON text; or an empty
/// string if it was interrupted. Collective. Throws InputError for an unknown part.
std::string survey(const SurveyOptions& options, const Communicator& world);

}  // namespace chronoflux::bench
