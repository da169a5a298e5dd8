#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "kernels/laws/survey_kernel.hpp"

namespace chronoflux {

template <class Law>
class LawCensus final : public Census {
 public:
  using Real = RealOf<Law>;
  static constexpr int D = Law::components;

  /// The problems must outlive it, or for `survey` alone if they have one dimension.
  LawCensus(const std::vector<const Problem*>& problems, const Space& space)
      : problems_(problems),
        space_(space),
        reports_(space, "inspect::reports",
                 {count() * Pieces{problems.front()->grid().own_cells()}.count()}) {
    for (const Problem* problem : problems) {
      subjects_.push_back({make_law<Law>(problem->parameters), static_cast<Real>(problem->scale.amount),
                           static_cast<Real>(problem->scale.speed), problem->left == Boundary::periodic});
    }
    device_subjects_ = upload_items(space, "inspect::subjects", subjects_);
  }

  std::vector<Inspection> inspect(Rows states) const override {
    const std::int64_t pieces = Pieces{states.extents.cells}.count();
    const Block<PieceReport<Real>> reports = reports_.first(count() * pieces);
    launch_teams(space_, "chronoflux::inspect", reports.items(), TeamWorkspace(states.extents.cells),
                 InspectKernel<Law>{device_subjects_, states, reports});
    const auto found = download(space_, reports);
    std::vector<Inspection> inspections;
    for (std::int64_t item = 0; item < count(); ++item)
      inspections.push_back(conclude(item, &found[item * pieces], pieces, states.extents.nx));
    return inspections;
  }

  std::vector<bool> admit([[maybe_unused]] Rows states) const override {
    std::vector<bool> any(count(), false);
    if constexpr (has_admitted<Law>) {
      const std::int64_t pieces = Pieces{states.extents.cells}.count();
      const DeviceArray<int> moved(space_, "admit::moved", {count() * pieces});
      launch_teams(space_, "chronoflux::admit", moved.items(), TeamWorkspace(states.extents.cells),
                   AdmitKernel<Law>{device_subjects_, states, moved});
      const std::vector<int> found = download(space_, moved);
      for (std::int64_t piece = 0; piece < moved.items(); ++piece) {
        if (found[piece] != 0) any[piece / pieces] = true;
      }
      if constexpr (is_planar<Law>) {
        double anywhere = any[0] ? 1 : 0;
        problems_[0]->peers().max(&anywhere, 1);
        any[0] = anywhere > 0;
      }
    }
    return any;
  }

  std::vector<Survey> survey([[maybe_unused]] Rows states, [[maybe_unused]] int axis) const override {
    std::vector<Survey> surveys;
    if constexpr (!is_single<Real>) {
      const int cells = states.extents.cells;
      std::vector<double> heights;
      for (const Problem* problem : problems_)
        heights.insert(heights.end(), problem->bed.begin(), problem->bed.end());
      const RowArray beds(space_, "survey::beds", {heights.empty() ? 0 : count(), 1, cells});
      upload(space_, beds, heights);
      const RowArray jumps(space_, "survey::jumps", {count(), 1, cells + cells / 2 + 2});
      const DeviceArray<SurveyValues<D>> results(space_, "survey::results", {count()});
      launch_teams(space_, "chronoflux::survey", count(), TeamWorkspace(cells),
                   SurveyKernel<Law>{device_subjects_, states, beds, jumps, results, axis});
      for (const SurveyValues<D>& found : download(space_, results)) {
        Survey& survey = surveys.emplace_back();
        survey.sizes.assign(found.sizes.values, found.sizes.values + D);
        survey.wave_units.assign(found.wave_units.values, found.wave_units.values + D);
        survey.variation = found.variation;
        survey.weakest = found.weakest;
        survey.contact_speed = found.contact_speed;
        survey.has_void = found.has_void;
      }
    }
    return surveys;
  }

 private:
  Inspection conclude(std::int64_t item, const PieceReport<Real>* pieces, std::int64_t piece_count,
                      [[maybe_unused]] int nx) const {
    // In a form whose greatest value is the one wanted, so that pieces and bands join alike.
    enum Found { along_x, along_y, negated_lowest, highest, negated_bad_cell, all };
    std::array<double, all> found{0, 0, -infinity, -infinity, -infinity};
    const double first_cell =
        is_planar<Law> ? static_cast<double>(problems_[item]->grid(nx).own_range().first) : 0;
    std::for_each_n(pieces, piece_count, [&](const PieceReport<Real>& piece) {
      const std::array<double, all> own{
          piece.fastest[0], piece.fastest[1], -piece.lowest, piece.highest,
          piece.first_bad_cell < 0 ? -infinity : -first_cell - piece.first_bad_cell};
      for (int k = 0; k < all; ++k) found[k] = larger(found[k], own[k]);
    });
    if constexpr (is_planar<Law>) problems_[item]->peers().max(found.data(), all);
    if constexpr (D == 1) {
      for (int axis = 0; axis < (is_planar<Law> ? 2 : 1); ++axis) {
        found[axis] = larger(found[axis], face_speed(law_along(subjects_[item].law, {axis}),
                                                     {{static_cast<Real>(-found[negated_lowest])}},
                                                     {{static_cast<Real>(found[highest])}}));
      }
    }
    return {
        is_planar<Law> ? problems_[item]->joint_speed(found[along_x], found[along_y], nx) : found[along_x],
        found[negated_bad_cell] == -infinity ? -1 : static_cast<int>(-found[negated_bad_cell]),
        larger(found[along_x], found[along_y])};
  }

  std::int64_t count() const { return static_cast<std::int64_t>(problems_.size()); }

  std::vector<const Problem*> problems_;
  Space space_;
  DeviceArray<PieceReport<Real>> reports_;
  std::vector<Subject<Law>> subjects_;
  DeviceArray<Subject<Law>> device_subjects_;
};

}  // namespace chronoflux
