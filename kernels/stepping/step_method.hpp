#pragma once

#include "kernels/interface/runge_kutta.hpp"
#include "kernels/interface/stepper.hpp"

namespace chronoflux {

/// A scheme as a kernel reads it. All items of a batch share it.
struct StepMethod {
  int order;
  Weights weights;
  bool characteristic;
  int flux;  ///< Its place in `Fluxes`.
  Integrator integrator;
  int stages;
  bool positivity;
  Matching matching;
  std::int64_t span;
  int ghosts;
  bool measures_speed;
};

StepMethod step_method(const StepperSettings& settings);

/// One item's step as its cells see it.
template <class Real>
struct StepSize {
  double duration;
  Real ratio;            ///< Δt / Δx of the step taken.
  Real grid_speed;       ///< Δx / Δt of a whole step, even in a shorter one.
  Real fine_ratio;       ///< Δt / Δx of a step on level 0.
  Real level_speed = 0;  ///< Of `FluxContext`, in a plane, where an earlier launch has found it.
};

}  // namespace chronoflux
