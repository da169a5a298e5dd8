#include "ensemble/preparation.hpp"

#include <algorithm>

#include "case/initial_state.hpp"
#include "kernels/interface/host_threads.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

class Preparation {
 public:
  Preparation(const Equation& law, const Space& space) : law_(law), space_(space.in(Precision::fp64)) {}

  std::vector<std::unique_ptr<Prepared>> run(const Members& members, Range range) {
    all_.resize(range.size());
    for_each_member([&](std::int64_t k) {
      all_[k] = std::make_unique<Prepared>(range.first + k, members.case_of(range.first + k), law_.info);
      all_[k]->initial = initial_state(all_[k]->run, law_.info);
    });
    if (!all_.empty()) choose_units();
    if (!all_.empty()) admit_and_survey();
    return std::move(all_);
  }

 private:
  /// Drops the members that the work refuses, or resets.
  void for_each_member(const std::function<void(std::int64_t)>& work) {
    for_host_items(static_cast<std::int64_t>(all_.size()), [&](std::int64_t k) {
      try {
        work(k);
      } catch (const InputError&) {
        all_[k].reset();
      }
    });
    all_.erase(std::remove(all_.begin(), all_.end(), nullptr), all_.end());
  }

  std::vector<Prepared*> pointers() const {
    std::vector<Prepared*> members;
    members.reserve(all_.size());
    for (const auto& member : all_) members.push_back(member.get());
    return members;
  }

  static std::vector<double> state_in(const Prepared& member, int cell) {
    std::vector<double> state;
    for (std::size_t at = cell; at < member.initial.size(); at += member.run.domain.cells)
      state.push_back(member.initial[at]);
    return state;
  }

  void choose_units() {
    const RowArray states = upload_initial(pointers(), space_);
    const std::vector<Inspection> found = law_.make_census(problems_of(pointers()), space_)->inspect(states);
    const DeviceArray<Difference> measures(space_, "ensemble::measures",
                                           {states.items(), states.extents.variables});
    compare_rows(space_, measures, states, {});
    const std::vector<Difference> variables = download(space_, measures);
    for_each_member([&](std::int64_t k) {
      Prepared& member = *all_[k];
      member.posed.choose_units(law_.info, &variables[k * states.extents.variables], found[k].fastest_wave,
                                {[&](int cell) { return state_in(member, cell); }});
      member.initial = member.posed.in_kernel_units(std::move(member.initial));
    });
  }

  void admit_and_survey() {
    const std::vector<const Problem*> problems = problems_of(pointers());
    const RowArray states = upload_initial(pointers(), space_);
    const std::unique_ptr<Census> census = law_.make_census(problems, space_);
    const std::vector<bool> has_traces = census->admit(states);
    std::vector<Inspection> found = census->inspect(states);
    const std::vector<Survey> surveys = census->survey(states);
    const std::vector<double> admitted = download(space_, states);
    std::vector<bool> is_unusual(all_.size(), false);
    if (problems[0]->precision == Precision::fp32) {
      const Space floats = space_.in(Precision::fp32);
      const RowArray rounded = upload_initial(pointers(), floats);
      const std::unique_ptr<Census> in_floats = law_.make_census(problems, floats);
      is_unusual = in_floats->admit(rounded);
      found = in_floats->inspect(rounded);
    }
    std::vector<const Posed*> reaching;
    std::vector<std::size_t> reach_index;
    for (const auto& member : all_) {
      reach_index.push_back(reaching.size());
      if (!member->posed.reach.states.empty()) reaching.push_back(&member->posed);
    }
    const std::vector<Survey> reaches = survey_reaches(law_, space_, reaching);
    for_each_member([&](std::int64_t k) {
      if (is_unusual[k] || found[k].first_bad_cell >= 0) return all_[k].reset();
      Prepared& member = *all_[k];
      Problem& problem = member.posed.problem;
      std::copy_n(admitted.begin() + k * problem.width(), problem.width(), member.initial.begin());
      member.initial_speed = found[k].fastest_wave;
      member.posed.take_surveys(surveys[k],
                                member.posed.reach.states.empty() ? nullptr : &reaches[reach_index[k]]);
      problem.has_traces = has_traces[k];
      problem.left_edge = state_in(member, 0);
      problem.right_edge = state_in(member, problem.cells - 1);
    });
  }

  const Equation& law_;
  Space space_;
  std::vector<std::unique_ptr<Prepared>> all_;
};

}  // namespace

std::vector<std::unique_ptr<Prepared>> prepare_members(const Members& members, Range range,
                                                       const Equation& law, const Space& space) {
  return Preparation(law, space).run(members, range);
}

std::vector<const Problem*> problems_of(const std::vector<Prepared*>& members) {
  std::vector<const Problem*> problems;
  problems.reserve(members.size());
  for (const Prepared* member : members) problems.push_back(&member->posed.problem);
  return problems;
}

RowArray upload_initial(const std::vector<Prepared*>& members, const Space& space) {
  std::vector<double> values;
  values.reserve(members.size() * members[0]->initial.size());
  for (const Prepared* member : members)
    values.insert(values.end(), member->initial.begin(), member->initial.end());
  RowArray rows(space, "ensemble::initial",
                members[0]->posed.problem.levels(static_cast<std::int64_t>(members.size())));
  upload(space, rows, values);
  return rows;
}

}  // namespace chronoflux
