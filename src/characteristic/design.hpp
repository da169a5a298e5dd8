#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/characteristic/transport.hpp"
#include "kernels/interface/model.hpp"
#include "mgrit/charges.hpp"

namespace chronoflux {

/// Every choice of the characteristic method. docs/characteristic.md explains them.
struct Design {
  StepperSettings fine;
  double fine_cfl = 0;                               ///< Of the waves alone.
  double diffusion = 0;                              ///< ν Δt / Δx²
  Dissipation dissipation = Dissipation::own_speed;  ///< Of the fine scheme's flux.

  std::int64_t chunk_steps = 1;
  std::int64_t group = 0;  ///< Chunks in one step of the third level; 0 for two levels.
  /// A correction is made this many steps before a C-point, and then stepped onto it.
  std::int64_t settling_steps = 0;
  int sample_every = 1;  ///< Divides the steps before the correction, unless it is made at the C-point.
  ShockFilter filter;
  int gentle_iterations = 0;        ///< So many come first, with a weaker filter.
  bool limits_short_waves = false;  ///< In those.

  int guess_cells = 0;
  /// What the cascade takes on the fine grid and on each coarser one.
  int sharpening_steps = 0;
  int coarse_sharpening_steps = 0;
  /// The guess iterates on so many of the cascade's grids, after the fine one. On each, the C-points lie
  /// `nested_lag` steps early, which leaves time to sharpen them on the way up.
  int nested_grids = 0;
  int nested_lag = 0;

  // These two differ on a nested grid.
  int lag = 0;
  double grid_share = 1;  ///< Its cells over the fine grid's.

  bool keeps_jumps_sharp = false;  ///< The data hold a contact, or a shock that hardly steepens in a chunk.
  bool with_local_means = false;   ///< Of the residuals, which `tolerance: "discretization"` needs.
  Charges charges;

  /// Faster waves, which only a poor iterate has, are traced at this CFL number.
  double cfl_limit() const { return std::clamp(1.1 * fine_cfl, 1.0, 2.0); }
  std::int64_t early_steps() const { return chunk_steps - settling_steps; }
  /// Of a chunk's wave speeds, both ends included.
  std::int64_t samples() const { return (chunk_steps + sample_every - 1) / sample_every + 1; }
  /// For iterates whose shocks are still too wide, and must not be smeared further.
  ShockFilter gentle_filter() const;
  /// All that a nested grid does is timed as the guess, and under no name of its own.
  const char* phase(const char* name) const { return lag > 0 ? nullptr : name; }

  // In steps on the design's grid.
  double relaxation_charge() const;  ///< For each chunk, besides its steps.
  double chunk_charge() const;       ///< All that a correction does for each chunk, but for its coarse steps.
  double group_charge() const;
  double coarse_step_charge(int taps) const;
};

// Level n of the cascade has the fine grid's cells halved n times.

StepperSettings settings_on(const Design& design, int level);
/// The steps that the cascade takes on arriving at a level.
int sharpening_on(const Design& design, int level);
Design nested_design(const Design& design, int level);
int nested_iterations(const Design& design, int level);

}  // namespace chronoflux
