#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "case/case.hpp"
#include "case/text.hpp"

namespace chronoflux {

inline constexpr std::int64_t most_members = 10'000'000;

/// A draw depends on the seed, the member and the parameter's name alone, and is the same on any platform.
double value_for(const Variation& variation, std::int64_t seed, std::int64_t member);

/// Replaces a parameter in any letter case, or adds it.
void set_parameter(Parameters& parameters, const std::string& name, double value);

/// The cases of an ensemble's members.
class Members {
 public:
  /// Refers to the case. Throws InputError.
  Members(const Case& whole, EquationInfo equation);

  std::int64_t count() const { return settings_.members; }
  /// What tells the members apart: the varied parameters, and then the law's constants that use them.
  const Names& labels() const { return labels_; }
  /// NaN for a constant that has no value.
  std::vector<double> values(std::int64_t member) const;
  /// Throws InputError if its constants are out of range.
  Case case_of(std::int64_t member) const;

 private:
  Parameters parameters_of(std::int64_t member) const;

  const Case& whole_;
  const EnsembleSettings& settings_;
  EquationInfo equation_;
  Case shared_;  ///< Without anything that grows with the members.
  Names varied_constants_;
  Names labels_;
};

}  // namespace chronoflux
