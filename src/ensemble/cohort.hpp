#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "ensemble/preparation.hpp"
#include "planning/pacer.hpp"

namespace chronoflux {

/// Thrown out of a cohort's steps once the user has asked to stop.
struct Interruption {};

/// Members with the same terms, which are the items of one batch. Each takes the steps of its own pacer.
class Cohort {
 public:
  /// Of the kernels' memory, for each member.
  static constexpr int rows_per_member = 8;

  /// On the settings' grid, at their initial states.
  Cohort(const std::vector<Prepared*>& members, const Equation& law, const Space& space,
         const StepperSettings& settings);

  std::vector<Inspection> inspect() const { return census_->inspect(current()); }
  /// One member's after another's, in the kernels' units.
  std::vector<double> states() const { return download(space_, current()); }

  /// Gets a member's state at one of the times. It may get that again, if a block does not stand.
  using FrameReceiver = std::function<void(std::size_t member, std::size_t time, const double* state)>;

  /// Until every pacer is done. Throws Interruption once `stop_requested` returns other than 0.
  void run(const std::vector<Pacer*>& pacers, const std::function<int()>& stop_requested,
           const std::vector<double>& times = {}, const FrameReceiver& receive = {});

 private:
  /// Where a member stands within its block.
  struct Place {
    std::int64_t step = 0;
    double peak_speed = 0;
    std::size_t next_frame = 0;
    std::size_t first_frame = 0;
  };

  // Half of the rows hold, for every member, its state, then its block's start, then room for its next state.
  Rows part(int index) const { return rows_.from((3 * half_ + index) * count_).first(count_); }
  Rows current() const { return part(0); }
  Rows stepped() const { return part(2); }
  Rows frame_rows() const { return rows_.from(6 * count_); }

  Batch batch_of(const std::vector<Clock>& clocks, const std::vector<int>& members) const;
  void take_steps(const std::vector<Pacer*>& pacers, const std::vector<double>& times);
  void find_frames(const std::vector<Pacer*>& pacers, const std::vector<double>& times,
                   const FrameReceiver& receive);
  void conclude_blocks(const std::vector<Pacer*>& pacers, const std::vector<double>& times);
  static std::optional<Frame> next_frame(const Pacer& pacer, const Place& place,
                                         const std::vector<double>& times);

  Space space_;
  std::int64_t count_;
  std::unique_ptr<Model> model_;
  std::unique_ptr<Census> census_;
  std::unique_ptr<Stepper> stepper_;
  RowArray rows_;
  int half_ = 0;
  DeviceArray<Clock> clocks_;
  DeviceArray<int> indices_;
  DeviceArray<double> peak_speeds_;
  std::vector<Place> places_;
};

}  // namespace chronoflux
