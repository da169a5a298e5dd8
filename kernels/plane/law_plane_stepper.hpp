#pragma once

#include <optional>

#include "kernels/plane/block_stage.hpp"
#include "kernels/plane/plane_data.hpp"
#include "kernels/plane/plane_stepper.hpp"

namespace chronoflux {

template <class Law>
struct StageKernel {
  using Real = RealOf<Law>;
  using Bounds = std::conditional_t<is_lean<Law>, Kokkos::LaunchBounds<plane_team, 3>, UsualBounds>;

  Block<Member<Law>> axes;
  StageLaunch launch;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t task, Table<Real> workspace) const {
    // A GPU has no instruction for a division of 64 bits.
    const int row = static_cast<int>(task) / launch.blocks.across;
    const int item = row / launch.rows;
    BlockStage<Law>(team, launch, axes, item)
        .take(launch.blocks.box(launch.grid, static_cast<int>(task) - row * launch.blocks.across,
                                launch.first_row + (row - item * launch.rows) * launch.row_spacing),
              workspace);
  }
};

template <class Law>
struct CorrectionKernel {
  using Real = RealOf<Law>;
  using States = Field<Law::components, Real>;

  Block<Member<Law>> axes;
  CorrectionLaunch launch;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t piece,
                                  Table<Real> /*workspace*/) const {
    const Pieces pieces{launch.to.extents.cells};
    const auto part = [&](const Rows& rows) {
      return States(item_as<Real>(rows, piece / pieces.count())).shifted(pieces.start(piece));
    };
    const States to = part(launch.to);
    const States from = part(launch.from);
    const States corrections = part(launch.corrections);
    const Law& law = value_of(axes, 0).law;
    const auto cfl_of = [&](const StateOf<Law>& state) {
      return static_cast<Real>(launch.fine_ratios[0]) * speed_along(law, state, 0) +
             static_cast<Real>(launch.fine_ratios[1]) * speed_along(law, state, 1);
    };
    team.for_few(pieces.length(piece), [&](int i) {
      const StateOf<Law> corrected = from(i) + corrections(i);
      to.store(i, has_keeps<Law> && launch.positivity ? limited_correction(law, from(i), corrected, cfl_of)
                                                      : corrected);
    });
  }
};

/// A plane's problem as the lines along each axis see it, in the kernels' memory.
template <class Law>
class AxisMembers {
 public:
  AxisMembers(const Space& space, const Problem& problem, const StepperSettings& settings,
              const PlaneData& data)
      : drive_pieces_(data.drive_pieces) {
    std::vector<Member<Law>> axes;
    for (int axis = 0; axis < 2; ++axis) {
      Member<Law>& member = axes.emplace_back(problem, settings, axis);
      for (int end = 0; end < 2; ++end) {
        std::vector<EndValues<Law>> lines;
        for (const PlaneData::LineEnd& given : data.ends[2 * axis + end]) {
          lines.push_back({{}, given.drive});
          std::copy(given.held.begin(), given.held.end(), lines.back().held.values);
        }
        member.ends[end] = ends_.emplace_back(upload_items(space, "step::ends", lines));
      }
    }
    axes_ = upload_items(space, "step::members", axes);
  }

  Block<Member<Law>> axes() const { return axes_; }

 private:
  DeviceArray<Member<Law>> axes_;
  std::vector<DeviceArray<EndValues<Law>>> ends_;
  DeviceArray<double> drive_pieces_;
};

template <class Law>
class LawPlaneStepper final : public PlaneStepper {
 public:
  LawPlaneStepper(const Model& model, const StepperSettings& settings, const std::string& name)
      : LawPlaneStepper(model, settings, name,
                        PlaneData(model.space(), model.problem(), settings.cells, turns<Law>)) {}

 private:
  /// A scalar law's full kernel has registers to spare.
  static constexpr bool has_lean_kernel = !on_host && Law::components > 1;
  using Lean = std::conditional_t<has_lean_kernel, Bare<Law>, Law>;

  LawPlaneStepper(const Model& model, const StepperSettings& settings, const std::string& name,
                  const PlaneData& data)
      : PlaneStepper(model, settings, name), full_(space(), model.problem(), settings, data) {
    const TermsOf<Law> terms(model.problem());
    set_profiles(terms.profiles(data.as_one_line, data.as_one_line.cells));
    if (has_lean_kernel && !model.problem().is_forced() && !terms.any_is_active() &&
        settings.scheme.order <= 5)
      lean_.emplace(space(), model.problem(), settings, data);
  }

  void launch(const std::string& label, std::int64_t tasks, const TeamWorkspace& workspace,
              const StageLaunch& stage) const override {
    if (lean_ && stage.pass == StagePass::update && !stage.level_speeds.exists())
      return launch_teams(space(), label, tasks, workspace, StageKernel<Lean>{lean_->axes(), stage});
    launch_teams(space(), label, tasks, workspace, StageKernel<Law>{full_.axes(), stage});
  }

  void launch(const CorrectionLaunch& correction) const override {
    const int cells = correction.to.extents.cells;
    launch_teams(space(), "chronoflux::plane::correct", correction.to.items() * Pieces{cells}.count(),
                 TeamWorkspace(cells), CorrectionKernel<Law>{full_.axes(), correction});
  }

  AxisMembers<Law> full_;
  std::optional<AxisMembers<Lean>> lean_;
};

}  // namespace chronoflux
