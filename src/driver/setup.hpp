#pragma once

#include <memory>
#include <vector>

#include "case/case.hpp"
#include "driver/memory.hpp"
#include "kernels/interface/model.hpp"

namespace chronoflux {

/// A case made ready to plan and solve: its initial state and its kernels.
struct Setup {
  /// Throws InputError.
  Setup(const Case& described, const Communicator& communicator);

  StepperSettings fine_settings(double step_size) const { return {run.scheme, run.domain.cells, step_size}; }
  double cfl(double speed, double step_size) const {
    return speed * step_size / model->problem().cell_width();
  }

  std::vector<double> in_case_units(std::vector<double> state) const;
  std::vector<double> in_kernel_units(std::vector<double> state) const;

  const Case& run;
  EquationInfo equation;
  MemoryNeed available;         ///< Before the run allocated anything.
  std::vector<double> initial;  ///< In the kernels' units.
  double initial_norm = 1;      ///< In the case's; 1 for a state of zeros.
  std::unique_ptr<Model> model;
};

/// The cell and the size of the value that is largest in magnitude.
struct Extreme {
  int cell = 0;
  double size = 0;
};

Extreme find_extreme(const std::vector<double>& state, int cells);

}  // namespace chronoflux
