#pragma once

#include <cstdint>
#include <string>

#include "case/case.hpp"

namespace chronoflux {

/// What tells one case from another.
struct CaseIdentity {
  std::string json;
  std::uint32_t files_checksum = 0;  ///< The CSV files that it names may move, but not change.
};

CaseIdentity identify(const Case& run);

/// A stored case may hold the usual ε as a number because that was the default. So a case that leaves ε to
/// `auto` takes this number over from a checkpoint, and goes on as it began.
bool has_usual_epsilon(const CaseIdentity& identity);
void fix_automatic_epsilon(Case& run);

/// Names the first setting that keeps `now` from going on where `stored` stopped; empty if there is none.
/// The end time, the step count and `output` are compared only for an ensemble, which cannot be extended.
std::string first_difference(const CaseIdentity& stored, const CaseIdentity& now);

}  // namespace chronoflux
