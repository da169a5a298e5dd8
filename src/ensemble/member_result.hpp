#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "windows/result.hpp"

namespace chronoflux {

/// One member of an ensemble, in the case's units. A member that failed has NaN for its states.
struct MemberResult {
  std::vector<double> parameters;  ///< In the order of `EnsemblePlan::parameters`.
  Status status = Status::completed;
  bool is_refused = false;  ///< Its input is bad. The status is then `diverged`.
  std::string message;      ///< Why it failed, or else its first warning.
  std::int64_t steps = 0;
  double peak_cfl = 0;
  std::vector<double> frames;  ///< Shaped (frame, variable, cell).
  std::vector<double> final_state;

  bool succeeded() const { return status == Status::completed; }
  const char* status_text() const { return is_refused ? "invalid" : status_name(status); }
};

}  // namespace chronoflux
