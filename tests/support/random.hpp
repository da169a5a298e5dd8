#pragma once

#include <cmath>
#include <random>
#include <string>
#include <vector>

namespace chronoflux::runs {

/// Seeded draws that are the same with every standard library.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  double between(double low, double high) { return low + (high - low) * std::ldexp(engine_(), -32); }
  double power_of_ten(double lowest, double highest) { return std::pow(10, between(lowest, highest)); }
  int below(int count) { return static_cast<int>(engine_() % count); }
  std::string pick(const std::vector<std::string>& choices) { return choices[engine_() % choices.size()]; }

 private:
  std::mt19937 engine_;
};

}  // namespace chronoflux::runs
