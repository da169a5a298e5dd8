#pragma once

#include <string>

#include "kernels/interface/model.hpp"
#include "kernels/stepping/launch_shape.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {

/// The part of a batch that one launch does.
struct StepLaunch {
  Advance batch;
  LaunchShape shape;
  StepMethod method;
  int cells;
  std::int64_t first_chunk;
  std::int64_t chunks;
  std::int64_t first_step;
  std::int64_t end_step;
  Rows carried_in;  ///< Where an earlier launch left these chunks, and where this one leaves unfinished ones.
  Rows carried_out;
  const double* bed;
  double* peak_speeds;  ///< One for each team slot.
};

/// All of a stepper that does not depend on the law: its memory, and how a batch becomes launches.
class BatchedStepper : public Stepper {
 public:
  BatchedStepper(const Problem& problem, const StepperSettings& settings, const std::string& law_name);

  void advance(const Advance& batch) final;
  double take_peak_speed() final;

 private:
  virtual void launch(const std::string& label, const TeamWorkspace& workspace,
                      const StepLaunch& part) const = 0;

  StepMethod method_;
  int cells_;
  LaunchShapes shapes_;
  std::string whole_label_;
  std::string tiled_label_;
  TeamWorkspace whole_workspace_;
  TeamWorkspace tiled_workspace_;
  RowArray carried_;
  DeviceArray<double> bed_;
  DeviceArray<double> peak_speeds_;
};

}  // namespace chronoflux
