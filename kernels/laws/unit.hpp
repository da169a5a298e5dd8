#pragma once

namespace chronoflux {

/// Tells apart the functions that one file of kernels/equations defines in each of its compilations.
template <class Number, int Dimensions>
struct LawUnit {
  using Real = Number;
  static constexpr int dimensions = Dimensions;
};

#ifdef CHRONOFLUX_UNIT_REAL
using CompiledUnit = LawUnit<CHRONOFLUX_UNIT_REAL, CHRONOFLUX_UNIT_DIMENSIONS>;
#endif

}  // namespace chronoflux
