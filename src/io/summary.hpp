#pragma once

#include <string>

#include "case/case.hpp"
#include "ensemble/ensemble.hpp"
#include "windows/result.hpp"

namespace chronoflux {

/// The text of summary.json for a run on `ranks` ranks.
std::string summary_json(const Case& run, const Result& result, int ranks);
std::string summary_json(const Case& run, const EnsembleResult& result, int ranks);

}  // namespace chronoflux
