#pragma once

#include "kernels/characteristic/transport.hpp"

namespace chronoflux {

/// Fills a weight table. A row is a linear function of what the steps do to each of some Fourier modes, whose
/// angles are θ_p = (p + ½) π / modes. Free of Kokkos.
struct WeightFit {
  enum Input { symbol_real, symbol_imaginary, viscous_loss, cosines, sines, first_tap };

  TableShape shape;
  Integrator integrator = Integrator::ssprk3;
  int modes = 0;
  /// One item, with a row of 4 × modes for each `Input` and then for each further tap. The symbols are those
  /// of the upwind difference at each θ_p, and the loss is what viscosity takes in one step. The cosines and
  /// sines are of the multiples of π / (2 modes). A tap's row holds its weight per unit of each mode's real
  /// part, then of each imaginary part, of the weights' sum, and of their first moment.
  Block<double> inputs;
  Rows table;
};

void fit_weights(const Space& space, const WeightFit& fit);

}  // namespace chronoflux
