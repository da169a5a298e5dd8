#pragma once

#include <string>
#include <vector>

#include "kernels/plane/halo.hpp"
#include "kernels/plane/stage_launch.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {

/// All of a plane's stepper that does not depend on the law. A halo that lasted for several stages would be
/// most of a block, so each stage is a pass over whole time levels. The items of a batch belong to one
/// problem.
class PlaneStepper : public Stepper {
 public:
  PlaneStepper(const Model& model, const StepperSettings& settings, const std::string& law_name);

  static std::int64_t bytes(const Model& model, const StepperSettings& settings);

  void advance(const Batch& batch) final;
  double peak_speed() final;
  void forget_peak_speed() final;

 protected:
  const Space& space() const { return space_; }
  /// Row after row, a value for each cell of the band.
  void set_profiles(const std::vector<double>& values);

 private:
  /// For items that take the same steps, and that the buffers have room for.
  void advance_group(const Batch& batch);
  void take_step(const Batch& batch, std::int64_t step, Rows start, Rows middle, Rows result);
  void take_stage(StageLaunch stage, Rows from);
  void find_level_speeds(StageLaunch& stage);
  /// The blocks that need no halo go first, while its messages travel.
  void sweep(StageLaunch stage, StagePass pass, Halo& halo);
  void correct(Rows to, Rows from, Rows corrections, const Clock& clock) const;
  /// One of the stepper's own, which it allocates when they are first needed.
  Rows buffer(std::size_t index, std::int64_t items);

  virtual void launch(const std::string& label, std::int64_t tasks, const TeamWorkspace& workspace,
                      const StageLaunch& stage) const = 0;
  virtual void launch(const CorrectionLaunch& correction) const = 0;

  Space space_;
  const Problem& problem_;
  StepperSettings settings_;
  StepMethod method_;
  BandedGrid grid_;
  BlockLayout layout_;
  std::string label_;
  TeamWorkspace workspace_;
  std::vector<RowArray> buffers_;
  DeviceArray<unsigned char> marks_;
  RowArray own_profiles_;
  Halo profile_halo_;
  BandRows profiles_;
  Halo state_halo_;
  Halo mark_halo_;
  DeviceArray<double> peak_speeds_;
  DeviceArray<double> level_speeds_;
};

}  // namespace chronoflux
