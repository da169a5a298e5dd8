#pragma once

#include <memory>
#include <vector>

#include "case/case.hpp"
#include "kernels/interface/device_array.hpp"
#include "kernels/interface/model.hpp"
#include "planning/memory.hpp"

namespace chronoflux {

/// A case made ready to plan and solve: its initial state and its kernels.
struct Setup {
  /// `given`, if it exists, is the initial state in the case's units, in place of the case's own. Throws
  /// InputError.
  Setup(const Case& described, const Communicator& communicator, const Space& where = {}, Rows given = {});

  const Space& space() const { return model->space(); }
  StepperSettings fine_settings(double step_size) const { return {run.scheme, run.domain.cells, step_size}; }
  double cfl(double speed, double step_size) const {
    return speed * step_size / model->problem().cell_width();
  }

  // The kernels have their own units, and everything outside them has the case's.
  std::vector<double> in_case_units(std::vector<double> state) const;
  std::vector<double> to_host(Rows state) const { return in_case_units(download(space(), state.first(1))); }
  RowArray from_host(std::vector<double> state) const;
  void copy_in_case_units(Rows to, Rows state) const;

  const Case& run;
  EquationInfo equation;
  MemoryNeed available;  ///< Before the run allocated anything.
  RowArray initial;
  double initial_norm = 1;  ///< In the case's units; 1 for a state of zeros.
  std::unique_ptr<Model> model;
};

}  // namespace chronoflux
