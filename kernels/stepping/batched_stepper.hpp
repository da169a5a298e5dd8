#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "kernels/interface/model.hpp"
#include "kernels/stepping/launch_shape.hpp"
#include "kernels/stepping/step_method.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {

/// Some items of a batch, and the steps that they take in one round. Between rounds, tiles renew their halos.
struct StepLaunch {
  Batch batch;
  LaunchShape shape;
  StepMethod method;
  int cells;
  double step_size;  ///< Of the items whose clock has none.
  std::int64_t bytes_per_stage;
  Range items;
  Range steps;
  std::int64_t first_sample;  ///< Of an item, that comes after the first of these steps.
  Rows carried_in;  ///< Where an earlier round left these items, and where this one leaves unfinished ones.
  Rows carried_out;
  Block<double> peak_speeds;  ///< One for each team slot.

  /// Moves on to the steps of the next round, or at first to those of the first. False if none are left.
  bool next_round() {
    const std::int64_t all = std::max(batch.clock.steps, batch.last_steps);
    steps = {steps.end, std::min(all, steps.end + shape.steps_per_round)};
    first_sample = steps.first / batch.sample_every;
    std::swap(carried_in, carried_out);
    return steps.size() > 0;
  }
};

/// All of a stepper that does not depend on the law: its memory, and how a batch becomes launches.
class BatchedStepper : public Stepper {
 public:
  BatchedStepper(const Model& model, const StepperSettings& settings, const std::string& law_name);

  void advance(const Batch& batch) final;
  double peak_speed() final;
  void forget_peak_speed() final;

 protected:
  const Space& space() const { return space_; }

 private:
  const LaunchShape& shape_for(std::int64_t items, std::int64_t steps);
  virtual void launch(const std::string& label, const TeamWorkspace& workspace,
                      const StepLaunch& part) const = 0;

  Space space_;
  StepMethod method_;
  int cells_;
  double step_size_;
  ShapeChooser chooser_;
  std::map<std::pair<std::int64_t, std::int64_t>, LaunchShape> shapes_;  ///< By items and steps.
  std::string whole_label_;
  std::string tiled_label_;
  TeamWorkspace workspace_;
  RowArray carried_;
  DeviceArray<double> peak_speeds_;
};

}  // namespace chronoflux
