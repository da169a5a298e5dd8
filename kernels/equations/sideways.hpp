#pragma once

// What water and gas share at a driven side of a plane, where variable 2 is the motion along that side.

#include <algorithm>
#include <bitset>
#include <vector>

#include "kernels/interface/drive.hpp"
#include "kernels/support/state.hpp"

namespace chronoflux {

/// A side that imposes the flow through it may impose the flow along it too. Smaller sets come first.
template <int Dimensions>
std::vector<VariableSet> with_sideways_sets(const std::vector<VariableSet>& sets) {
  std::vector<VariableSet> all = sets;
  for (const VariableSet& set : sets) {
    if (Dimensions == 2 && set.has(1)) all.push_back({set.members | 4U, set.primitive});
  }
  std::stable_sort(all.begin(), all.end(), [](VariableSet a, VariableSet b) {
    return std::bitset<4>(a.members).count() < std::bitset<4>(b.members).count();
  });
  return all;
}

/// The sideways velocity goes with the flow. What enters has the imposed one, or else the initial one.
/// `amount` is the depth or density at the side.
template <class U, class Real>
KOKKOS_FORCEINLINE_FUNCTION Real drift_at_end(VariableSet part, const U& values, const U& inner,
                                              const U& initial, Real amount, bool enters) {
  if (enters && part.has(2)) return part.primitive ? values[2] : values[2] / amount;
  const U origin = choose(enters, choose(part.members == 0, values, initial), inner);
  return origin[0] > by_precision<Real>(1e-40, 1e-12) ? origin[2] / origin[0] : 0;
}

}  // namespace chronoflux
