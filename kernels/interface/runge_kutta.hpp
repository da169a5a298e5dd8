#pragma once

#include "kernels/interface/scheme.hpp"

namespace chronoflux {

/// An SSP Runge-Kutta scheme in Shu-Osher form. Each stage takes a forward Euler step from the stage before,
/// and moves the result toward the state at the start of the step by `start_weight`.
struct RungeKutta {
  int stages;
  double start_weight[3];
};

constexpr RungeKutta runge_kutta(Integrator integrator) {
  switch (integrator) {
    case Integrator::euler:
      return {1, {0, 0, 0}};
    case Integrator::ssprk2:
      return {2, {0, 1.0 / 2, 0}};
    case Integrator::ssprk3:
      break;
  }
  return {3, {0, 3.0 / 4, 1.0 / 3}};
}

}  // namespace chronoflux
