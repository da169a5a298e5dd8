#pragma once

#include <algorithm>

#include "kernels/interface/stepper.hpp"
#include "kernels/terms/all.hpp"

namespace chronoflux {

template <class Law>
Law make_law(const Parameters& parameters) {
  if constexpr (std::is_constructible_v<Law, const Parameters&>) {
    return Law(parameters);
  } else {
    return Law{};
  }
}

/// `Smoothness` as the kernels hold it.
template <class Real>
struct WenoScale {
  Real epsilon;  ///< Of the quantity over its gauge.
  Real gauge;
};

/// All that tells one problem of a stepper from another. Each item of a batch belongs to one.
template <class Law>
struct Member {
  using Real = RealOf<Law>;
  static constexpr int D = Law::components;

  Member(const Problem& problem, const StepperSettings& settings)
      : law(make_law<Law>(problem.parameters)),
        terms(problem),
        left(kind_of(problem, Side::left)),
        right(kind_of(problem, Side::right)),
        continues_bed{goes_on(problem, Side::left), goes_on(problem, Side::right)},
        bears_weight(problem.gravity != 0),
        // Sound at an eighth of the fastest wave is enough to clean up two cold streams that part.
        added_heat(static_cast<Real>(problem.has_traces ? 0.03 * square(problem.scale.speed) : 0)),
        cell_width(problem.length / settings.cells),
        fine_share(
            static_cast<Real>(cell_width / problem.cell_width() / static_cast<double>(settings.span))) {
    const std::vector<double> at_left = problem.edge_state(Side::left, settings.cells);
    const std::vector<double> at_right = problem.edge_state(Side::right, settings.cells);
    const std::vector<Smoothness> smoothness =
        smoothness_of(problem, settings.scheme, settings.scheme.variables);
    for (int k = 0; k < D; ++k) {
      left_value[k] = static_cast<Real>(at_left[k]);
      right_value[k] = static_cast<Real>(at_right[k]);
      const double gauge = smoothness[k].gauge;
      scales[k] = {static_cast<Real>(smoothness[k].epsilon / gauge / gauge), static_cast<Real>(gauge)};
    }
  }

  Law law;
  TermsOf<Law> terms;
  EndKind left;
  EndKind right;
  bool continues_bed[2];  ///< Past each end, with its slope.
  bool bears_weight;      ///< Then the pressure has a slope at a wall, which a mirror would break.
  DeviceDrive drives[2]{};
  StateOf<Law> left_value{};  ///< What an inflow or a far field holds.
  StateOf<Law> right_value{};
  WenoScale<Real> scales[D]{};  ///< For each variable or wave family.
  Real added_heat;              ///< For the eigenvectors of the reconstruction alone.
  double cell_width;
  Real fine_share;  ///< Level 0's Δt / Δx over this stepper's.

 private:
  static bool goes_on(const Problem& problem, Side side) {
    return problem.boundary(side) == Boundary::driven || problem.continues_channel(side);
  }
  static EndKind kind_of(const Problem& problem, Side side) {
    if (problem.faces_far_field(side)) return EndKind::far_field;
    return static_cast<EndKind>(problem.boundary(side));
  }
};

}  // namespace chronoflux
