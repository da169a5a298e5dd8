#pragma once

#include <memory>
#include <vector>

#include "case/case.hpp"
#include "kernels/interface/device_array.hpp"
#include "kernels/interface/model.hpp"
#include "planning/memory.hpp"
#include "planning/posed.hpp"

namespace chronoflux {

/// A case made ready to plan and solve: its initial state and its kernels.
struct Setup : Posed {
  /// `given`, if it exists, is the initial state in the case's units, in place of the case's own. Throws
  /// InputError.
  Setup(const Case& described, const Communicator& communicator, const Space& where = {}, Rows given = {});

  const Space& space() const { return model->space(); }

  std::vector<double> to_host(Rows state) const { return in_case_units(download(space(), state.first(1))); }
  RowArray from_host(std::vector<double> state) const;
  void copy_in_case_units(Rows to, Rows state) const;

  EquationInfo equation;
  MemoryNeed available;  ///< Before the run allocated anything.
  RowArray initial;
  std::unique_ptr<Model> model;
};

}  // namespace chronoflux
