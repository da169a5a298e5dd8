#pragma once

#include <cstdint>

namespace chronoflux {

/// Number `word` of the SplitMix64 sequence that starts at `state` (Steele, Lea and Flood, 2014).
inline std::uint64_t mixed(std::uint64_t state, std::uint64_t word) {
  std::uint64_t z = state + (word + 1) * 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27U)) * 0x94d049bb133111eb;
  return z ^ (z >> 31U);
}

}  // namespace chronoflux
