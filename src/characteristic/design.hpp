#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/characteristic/transport.hpp"
#include "kernels/interface/model.hpp"

namespace chronoflux {

/// Every choice of the characteristic method. docs/characteristic.md explains them.
struct Design {
  StepperSettings fine;
  double fine_cfl = 0;
  Dissipation dissipation = Dissipation::own_speed;  ///< Of the fine scheme's flux.

  std::int64_t chunk_steps = 1;
  std::int64_t group = 0;  ///< Chunks in one step of the third level; 0 for two levels.
  /// A correction is made this many steps before a C-point, and then stepped onto it.
  std::int64_t settling_steps = 0;
  int sample_every = 1;  ///< Divides the steps before the correction, unless it is made at the C-point.
  ShockFilter filter;

  int guess_cells = 0;
  /// What the cascade takes on the fine grid and on each coarser one.
  int sharpening_steps = 0;
  int coarse_sharpening_steps = 0;

  /// Faster waves, which only a poor iterate has, are traced at this CFL number.
  double cfl_limit() const { return std::clamp(1.1 * fine_cfl, 1.0, 2.0); }
  std::int64_t early_steps() const { return chunk_steps - settling_steps; }
  /// Of a chunk's wave speeds, both ends included.
  std::int64_t samples() const { return (chunk_steps + sample_every - 1) / sample_every + 1; }
};

/// What the parts of a correction are charged, in fine steps. They are round estimates from the operations of
/// each part, not measurements. A coarse step is charged as one.
namespace charge {
inline constexpr double sample = 0.4;  ///< Finding the speeds, and tracing through them.
inline constexpr double link = 0.2;    ///< Tracing through a finished map.
inline constexpr double map = 1;       ///< Its eigenvectors, weights and filter.
inline constexpr double sums = 0.5;
inline constexpr double limiting = 0.25;  ///< One round of it.
inline constexpr double regrid = 0.5;

/// All that a correction does for each chunk by itself.
inline double per_chunk(const Design& design) {
  return sample * static_cast<double>(design.samples()) + link + 2 * map + sums + 1 +
         static_cast<double>(design.settling_steps);
}
inline double per_group(const Design& design) { return link * static_cast<double>(design.group) + map; }
}  // namespace charge

}  // namespace chronoflux
