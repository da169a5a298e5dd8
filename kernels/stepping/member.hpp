#pragma once

#include <algorithm>

#include "kernels/interface/stepper.hpp"
#include "kernels/terms/all.hpp"

namespace chronoflux {

/// `Smoothness` as the kernels hold it.
template <class Real>
struct WenoScale {
  Real epsilon;  ///< Of the quantity over its gauge.
  Real gauge;
};

template <class Law>
struct EndValues {
  StateOf<Law> held;  ///< By an inflow or a far field: the edge cell's initial state.
  DeviceDrive drive;
};

/// All that tells one problem of a stepper from another. Each item of a batch belongs to one.
template <class Law>
struct Member {
  using Real = RealOf<Law>;
  static constexpr int D = Law::components;

  /// In a plane, as the lines along one axis see it.
  Member(const Problem& problem, const StepperSettings& settings, int axis = 0)
      : law(law_along(make_law<Law>(problem.parameters), {axis, settings.scheme.flux == damped_roe_name})),
        terms(problem),
        left(kind_of(problem, side_of(axis, 0))),
        right(kind_of(problem, side_of(axis, 1))),
        continues_bed{goes_on(problem, side_of(axis, 0)), goes_on(problem, side_of(axis, 1))},
        bears_weight(problem.gravity_along(axis) != 0),
        has_void(problem.survey.has_void),
        // Sound at an eighth of the fastest wave is enough to clean up two cold streams that part.
        added_heat(static_cast<Real>(problem.has_traces ? 0.03 * square(problem.scale.speed) : 0)),
        cell_width(problem.cell_width(axis, settings.cells)),
        fine_share(static_cast<Real>(cell_width / problem.cell_width(axis, problem.cells) /
                                     static_cast<double>(settings.span))) {
    const std::vector<Smoothness> smoothness =
        smoothness_of(problem, settings.scheme, settings.scheme.variables);
    for (int k = 0; k < D; ++k) {
      const double gauge = smoothness[k].gauge;
      scales[k] = {static_cast<Real>(smoothness[k].epsilon / gauge / gauge), static_cast<Real>(gauge)};
    }
    if constexpr (!is_planar<Law>) {
      for (int end = 0; end < 2; ++end) {
        const std::vector<double> state = problem.edge_state(side_of(0, end), settings.cells);
        std::copy_n(state.begin(), D, ends[end].held.values);
      }
    }
  }

  Law law;
  TermsOf<Law> terms;
  EndKind left;
  EndKind right;
  bool continues_bed[2];  ///< Past each end, with its slope.
  bool bears_weight;      ///< Then the pressure has a slope at a wall, which a mirror would break.
  bool has_void;
  std::conditional_t<is_planar<Law>, Block<EndValues<Law>>, EndValues<Law>>
      ends[2]{};                ///< In a plane, for each line.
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
