#pragma once

#include <memory>
#include <vector>

#include "case/case.hpp"
#include "kernels/interface/device_array.hpp"
#include "kernels/interface/model.hpp"
#include "parallel/level_reader.hpp"
#include "planning/memory.hpp"
#include "planning/posed.hpp"

namespace chronoflux {

/// A case made ready to plan and solve: its initial state and its kernels.
struct Setup : Posed {
  /// `given`, if it exists, is the initial state in the case's units, in place of the case's own. Throws
  /// InputError. Collective among the ranks in space, and the communicator must outlive it.
  Setup(const Case& described, const Communicator& communicator, const Space& where = {}, Rows given = {});

  const Space& space() const { return model->space(); }

  std::vector<double> to_host(Rows state) const { return in_case_units(download(space(), state.first(1))); }
  RowArray from_host(std::vector<double> state) const;
  void copy_in_case_units(Rows to, Rows state) const;

  /// Each variable's sum over all cells of a state, less the initial one's. Collective among the peers.
  std::vector<double> change_of_sums(Rows state) const;
  /// Frees the initial state, for a run that will not go back to it.
  void release_initial();

  EquationInfo equation;
  MemoryNeed available;  ///< Before the run allocated anything.
  RowArray initial;
  std::unique_ptr<Model> model;

 private:
  void load_initial(const Space& space, Rows given);
  void survey_initial(const Equation& law, const Census& census, const Space& space);
  std::vector<double> sums_of(Rows state) const;

  std::vector<double> initial_sums_;
};

/// This rank's band of a state in the kernels' memory, read in the case's units.
class DeviceReader final : public LevelReader {
 public:
  DeviceReader(const Setup& setup, Rows state) : setup_(setup), state_(state.first(1)) {}

  std::int64_t size() const override { return state_.extents.width(); }
  std::vector<double> read(Range values) const override;

 private:
  const Setup& setup_;
  Rows state_;
};

}  // namespace chronoflux
