#include "characteristic/weight_table.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>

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

/// The factor of `steps` steps. A mode that the linear scheme would amplify is held in check by WENO.
Complex amplification(Integrator integrator, Complex symbol, double cfl, double dissipating_cfl,
                      std::int64_t steps) {
  const Complex z(-std::max(dissipating_cfl, std::abs(cfl)) * symbol.real(), -cfl * symbol.imag());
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

/// For each tap, its weight per unit of: the real and the imaginary part of the target at each angle, the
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
    int column = 0;
    for (const double angle : angles) {
      const double weight = std::pow(std::max(angle, flat_below), -4);
      overlaps[a] += weight * std::cos(a * angle);
      inputs(a, column++) = weight * std::cos(offset * angle);
      inputs(a, column++) = weight * std::sin(offset * angle);
    }
    for (int b = 0; b <= a; ++b) system(a, b) = system(b, a) = overlaps[a - b];
    system(a, taps) = system(taps, a) = 1;
    system(a, taps + 1) = system(taps + 1, a) = offset;
  }
  inputs(taps, inputs.columns - 2) = inputs(taps + 1, inputs.columns - 1) = 1;
  solve_dense(std::move(system), inputs);
  return inputs;
}

}  // namespace

int taps_needed(const Design& design, std::int64_t steps) {
  // The width follows from the longest wave that the steps mostly damp or put out of phase: by 1 - 1/e.
  // The taps then hold about one such wave.
  constexpr double taps_per_radian = 6;
  const Scheme& scheme = design.fine.scheme;
  const Dissipation dissipation = design.dissipation;
  const double fastest = std::min(design.fine_cfl, 1.0);
  const double least = dissipation == Dissipation::one_cell_per_step ? 1
                       : dissipation == Dissipation::own_speed       ? 0
                                                                     : fastest;
  int taps = tap_block;
  const auto spoils = [&](double cfl) {
    const double angle = taps_per_radian / taps;
    const Complex factor =
        amplification(scheme.integrator, upwind_symbol(scheme.order, angle), cfl, least, steps);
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

std::vector<double> weight_table(const Design& design, const TableShape& shape) {
  const Scheme& scheme = design.fine.scheme;
  const int count = std::max(64, 2 * shape.taps);
  std::vector<double> angles;
  std::vector<Complex> symbols;
  for (int p = 0; p < count; ++p) {
    angles.push_back((p + 0.5) * pi / count);
    symbols.push_back(upwind_symbol(scheme.order, angles.back()));
  }
  DenseMatrix fit = fitting_matrix(shape.taps, angles);
  const auto steps = static_cast<double>(std::max<std::int64_t>(1, shape.steps));

  std::vector<double> table;
  table.reserve(shape.size());
  std::vector<Complex> turns(count);
  std::vector<double> target(2 * count + 2, 1.0);
  for (int block = 0; block < shape.dampings * shape.bins; ++block) {
    const int damping = block / shape.bins;
    const double least =
        shape.dissipation == Dissipation::one_cell_per_step ? 1 : damping * shape.damping_step;
    const int bin = block % shape.bins - shape.bins / 2;
    const int near = std::clamp(bin, -exact_shifts, exact_shifts);
    const int whole = near + (bin - near) * shape.bin_width;
    for (int p = 0; p < count; ++p) turns[p] = std::polar(1.0, -whole * angles[p]);
    for (int row = 0; row <= table_fractions; ++row) {
      const double fraction = static_cast<double>(row) / table_fractions;
      for (std::size_t p = 0; p < turns.size(); ++p) {
        const Complex factor = turns[p] * amplification(scheme.integrator, symbols[p],
                                                        -(whole + fraction) / steps, least, shape.steps);
        target[2 * p] = factor.real();
        target[2 * p + 1] = factor.imag();
      }
      target.back() = fraction;
      for (int tap = 0; tap < shape.taps; ++tap) {
        table.push_back(std::inner_product(target.begin(), target.end(), &fit(tap, 0), 0.0));
      }
    }
  }
  return table;
}

}  // namespace chronoflux
