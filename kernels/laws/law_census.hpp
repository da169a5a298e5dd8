#pragma once

#include <vector>

#include "kernels/laws/survey_kernel.hpp"
#include "kernels/stepping/member.hpp"

namespace chronoflux {

template <class Law>
class LawCensus final : public Census {
 public:
  using Real = RealOf<Law>;
  static constexpr int D = Law::components;

  /// Only `survey` goes back to the problems.
  LawCensus(const std::vector<const Problem*>& problems, const Space& space)
      : problems_(problems),
        space_(space),
        reports_(space, "inspect::reports", {count() * Pieces{problems.front()->cells}.count()}) {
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
    for (std::int64_t item = 0; item < count(); ++item) {
      auto all = found[item * pieces];
      for (std::int64_t next = 1; next < pieces; ++next) {
        const auto& piece = found[item * pieces + next];
        all = {larger(all.fastest, piece.fastest), smaller(all.lowest, piece.lowest),
               larger(all.highest, piece.highest),
               all.first_bad_cell >= 0 ? all.first_bad_cell : piece.first_bad_cell};
      }
      if constexpr (D == 1)
        all.fastest = larger(all.fastest, face_speed(subjects_[item].law, {{all.lowest}}, {{all.highest}}));
      inspections.push_back({all.fastest, all.first_bad_cell});
    }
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
    }
    return any;
  }

  std::vector<Survey> survey([[maybe_unused]] Rows states) const override {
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
                   SurveyKernel<Law>{device_subjects_, states, beds, jumps, results});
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
  std::int64_t count() const { return static_cast<std::int64_t>(problems_.size()); }

  std::vector<const Problem*> problems_;
  Space space_;
  DeviceArray<PieceReport<Real>> reports_;
  std::vector<Subject<Law>> subjects_;
  DeviceArray<Subject<Law>> device_subjects_;
};

}  // namespace chronoflux
