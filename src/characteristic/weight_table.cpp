#include "characteristic/weight_table.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>

#include "kernels/characteristic/fit_weights.hpp"
#include "kernels/interface/dense_solve.hpp"
#include "kernels/interface/runge_kutta.hpp"

namespace chronoflux {
namespace {

using Complex = std::complex<double>;

constexpr double pi = 3.14159265358979323846;

/// What the upwind difference of a WENO order does to the mode exp(iθx), with the weights of smooth data.
Complex upwind_symbol(int order, double angle) {
  static const std::vector<std::vector<double>> stencils{
      {1}, {-1, 5, 2}, {2, -13, 47, 27, -3}, {-3, 25, -101, 319, 214, -38, 4}};
  const std::vector<double>& stencil = stencils.at(order / 2);
  Complex face = 0;
  for (int l = 0; l < order; ++l) face += stencil[l] * std::polar(1.0, (l - (order - 1) * 0.5) * angle);
  return face * (1.0 - std::polar(1.0, -angle)) / std::accumulate(stencil.begin(), stencil.end(), 0.0);
}

/// What viscosity takes from that mode in a forward Euler step.
double viscous_loss(const Design& design, double angle) {
  const double second_difference = 2 - 2 * std::cos(angle);
  return design.diffusion * second_difference *
         (design.fine.scheme.order > 3 ? 1 + second_difference / 12 : 1);
}

/// The factor of `steps` steps. A mode that the linear scheme would amplify is held in check by WENO.
Complex amplification(const Design& design, double angle, double cfl, double dissipating_cfl,
                      std::int64_t steps) {
  const Integrator integrator = design.fine.scheme.integrator;
  const Complex symbol = upwind_symbol(design.fine.scheme.order, angle);
  const Complex z(-std::max(dissipating_cfl, std::abs(cfl)) * symbol.real() - viscous_loss(design, angle),
                  -cfl * symbol.imag());
  Complex step = 1;
  for (int stage = 0; stage < stages_of(integrator); ++stage) {
    step = start_weight(integrator, stage) + (1 - start_weight(integrator, stage)) * (1.0 + z) * step;
  }
  if (std::norm(step) > 1) step /= std::sqrt(std::norm(step));
  Complex power = 1;
  for (; steps > 0; steps /= 2, step *= step) {
    if (steps % 2 == 1) power *= step;
    if (std::norm(step) < 1e-60) step = 0;  // Subnormal numbers are slow.
  }
  return power;
}

/// For each tap, its weight per unit of: the real part of the target at each angle, the imaginary parts, the
/// weights' sum, and their first moment. Long waves count most, by θ⁻⁴. These are the normal equations,
/// bordered by the two constraints; since the first are positive definite, they need no pivoting.
DenseMatrix fitting_matrix(int taps, const std::vector<double>& angles) {
  DenseMatrix system(taps + 2, taps + 2);
  DenseMatrix inputs(taps + 2, 2 * static_cast<int>(angles.size()) + 2);
  std::vector<double> overlaps(taps, 0.0);
  // A wide fit that cared still more for the longest waves would amplify the shortest.
  const double flat_below = taps > 2 * tap_block ? 0.5 : 0;
  for (int a = 0; a < taps; ++a) {
    const int offset = a + 1 - taps / 2;
    std::size_t column = 0;
    for (const double angle : angles) {
      const double weight = std::pow(std::max(angle, flat_below), -4);
      overlaps[a] += weight * std::cos(a * angle);
      inputs(a, static_cast<int>(column)) = weight * std::cos(offset * angle);
      inputs(a, static_cast<int>(angles.size() + column++)) = weight * std::sin(offset * angle);
    }
    for (int b = 0; b <= a; ++b) system(a, b) = system(b, a) = overlaps[a - b];
    system(a, taps) = system(taps, a) = 1;
    system(a, taps + 1) = system(taps + 1, a) = offset;
  }
  inputs(taps, inputs.columns - 2) = inputs(taps + 1, inputs.columns - 1) = 1;
  solve_dense(std::move(system), inputs);
  return inputs;
}

int modes_for(const TableShape& shape) { return std::max(64, 2 * shape.taps); }

}  // namespace

int taps_needed(const Design& design, std::int64_t steps) {
  // The width follows from the longest wave that the steps mostly damp or put out of phase: by 1 - 1/e.
  // The taps then hold about one such wave.
  constexpr double taps_per_radian = 6;
  const Dissipation dissipation = design.dissipation;
  const double fastest = std::min(design.fine_cfl, 1.0);
  const double least = dissipation == Dissipation::one_cell_per_step ? 1
                       : dissipation == Dissipation::own_speed       ? 0
                                                                     : fastest;
  int taps = tap_block;
  const auto spoils = [&](double cfl) {
    const double angle = taps_per_radian / taps;
    const Complex factor = amplification(design, angle, cfl, least, steps);
    return std::abs(factor - std::polar(1.0, -cfl * angle * static_cast<double>(steps))) > 0.63;
  };
  while (taps <= most_taps && (spoils(fastest) || spoils(fastest / 2) || spoils(0))) taps += tap_block;
  return taps;
}

TableShape table_shape(const Design& design, std::int64_t steps) {
  constexpr int shared_bins = 16;
  TableShape shape;
  shape.steps = steps;
  shape.taps = std::min(most_taps, taps_needed(design, steps));
  shape.farthest = std::max(1, static_cast<int>(std::ceil(design.cfl_limit() * static_cast<double>(steps))));
  const int exact = std::min(shape.farthest, exact_shifts);
  shape.bin_width = (shape.farthest - exact) / shared_bins + 1;
  shape.bins = 2 * (exact + (shape.farthest - exact + shape.bin_width - 1) / shape.bin_width) + 1;
  shape.dissipation = design.dissipation;
  if (shape.dissipation != Dissipation::own_speed && shape.dissipation != Dissipation::one_cell_per_step) {
    shape.dampings = 9;
    shape.damping_step = std::clamp(design.fine_cfl, 1e-3, design.cfl_limit()) / (shape.dampings - 1);
  }
  return shape;
}

RowArray weight_table(const Space& space, const Design& design, const TableShape& shape) {
  WeightFit fit;
  fit.shape = shape;
  fit.integrator = design.fine.scheme.integrator;
  fit.modes = modes_for(shape);
  DenseMatrix inputs(WeightFit::first_tap + shape.taps, 4 * fit.modes);
  std::vector<double> angles;
  for (int p = 0; p < fit.modes; ++p) {
    angles.push_back((p + 0.5) * pi / fit.modes);
    const Complex symbol = upwind_symbol(design.fine.scheme.order, angles.back());
    inputs(WeightFit::symbol_real, p) = symbol.real();
    inputs(WeightFit::symbol_imaginary, p) = symbol.imag();
    inputs(WeightFit::viscous_loss, p) = viscous_loss(design, angles.back());
  }
  for (int multiple = 0; multiple < inputs.columns; ++multiple) {
    inputs(WeightFit::cosines, multiple) = std::cos(multiple * pi / (2 * fit.modes));
    inputs(WeightFit::sines, multiple) = std::sin(multiple * pi / (2 * fit.modes));
  }
  DenseMatrix shares = fitting_matrix(shape.taps, angles);
  for (int tap = 0; tap < shape.taps; ++tap)
    std::copy_n(&shares(tap, 0), shares.columns, &inputs(WeightFit::first_tap + tap, 0));

  const DeviceArray<double> device_inputs(space, "characteristic::fit", {1, inputs.rows, inputs.columns});
  upload<double>(space, device_inputs, inputs.values);
  RowArray table(space, "characteristic::table", {1, 1, static_cast<int>(shape.size())});
  fit.inputs = device_inputs;
  fit.table = table;
  fit_weights(space, fit);
  return table;
}

double weight_table_charge(const Design& design, const TableShape& shape) {
  const double rows = static_cast<double>(shape.size()) / shape.taps;
  const double per_mode = design.charges.table_mode + design.charges.table_tap * shape.taps;
  return rows * modes_for(shape) * per_mode * design.grid_share / design.fine.cells;
}

}  // namespace chronoflux
