#pragma once

#include "kernels/interface/scheme.hpp"

namespace chronoflux {

// The SSP Runge-Kutta schemes in Shu-Osher form: the paper's (28) to (30). Each stage takes a forward Euler
// step from the stage before, and moves the result toward the state at the start of the step.

constexpr int stages_of(Integrator integrator) {
  return integrator == Integrator::euler ? 1 : (integrator == Integrator::ssprk2 ? 2 : 3);
}

/// How far a stage moves toward the start.
template <class Real = double>
constexpr Real start_weight(Integrator integrator, int stage) {
  if (stage == 0) return 0;
  return integrator == Integrator::ssprk2 ? Real(1.0 / 2) : (stage == 1 ? Real(3.0 / 4) : Real(1.0 / 3));
}

/// The share of the step that has passed at the state from which a stage starts.
constexpr double stage_time(int stage) { return stage == 2 ? 0.5 : stage; }

}  // namespace chronoflux
