#pragma once

#include "tests/support/runs.hpp"

namespace chronoflux::runs {

struct Scales {
  double amount = 1;
  double length = 1;
  double time = 1;

  double speed() const { return length / time; }
};

/// A problem on the unit interval, whose formulas are in `X`, in other units.
Settings in_units(const std::string& equation, const std::vector<std::string>& primitive, double end,
                  const Scales& scales);

std::vector<double> without_units(const std::string& equation, const Result& result, const Scales& scales);

}  // namespace chronoflux::runs
