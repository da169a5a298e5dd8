#pragma once

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/support/runs.hpp"

namespace chronoflux::runs {

struct Gathered : EnsembleObserver {
  void on_members(const std::vector<MemberResult>& group, const EnsembleTally& /*tally*/) override {
    members.insert(members.end(), group.begin(), group.end());
  }

  EnsembleResult run(const std::string& text, const Settings& settings,
                     MPI_Comm communicator = MPI_COMM_NULL) {
    return solve_ensemble(parse_case(text, settings), {communicator, {this}, {}, {}});
  }

  std::vector<MemberResult> members;
};

/// The settings use a parameter `a`, which takes these values. Only rank 0 has members to compare.
inline void expect_members_as_alone(const std::string& text, const Settings& settings,
                                    const std::vector<double>& values, const Settings& more = {},
                                    MPI_Comm communicator = MPI_COMM_NULL) {
  std::string list;
  for (const double value : values) list += fmt::format("{}{}", list.empty() ? "[" : ", ", value);
  Gathered gathered;
  const EnsembleResult result =
      gathered.run(text, settings + more + Settings{"ensemble.parameters.a=" + list + "]"}, communicator);
  ASSERT_EQ(result.status, Status::completed) << result.message;
  EXPECT_EQ(result.tally.finished, static_cast<std::int64_t>(values.size()));
  ASSERT_EQ(gathered.members.size(), Communicator(communicator).is_root() ? values.size() : 0);
  for (std::size_t k = 0; k < gathered.members.size(); ++k) {
    Frames frames;
    const Result alone = run(text, settings + Settings{fmt::format("parameters.a={}", values[k])}, &frames);
    std::vector<double> expected;
    for (const std::vector<double>& state : frames.states)
      expected.insert(expected.end(), state.begin(), state.end());
    const double size = largest_difference(expected, std::vector<double>(expected.size(), 0.0));
    const MemberResult& member = gathered.members[k];
    EXPECT_EQ(member.steps, alone.plan.grid.steps) << k;
    EXPECT_EQ(result.plan.times, frames.times);
    EXPECT_LE(largest_difference(member.frames, expected), 1e-12 * size) << k;
    EXPECT_LE(largest_difference(member.final_state, alone.final_state), 1e-12 * size) << k;
  }
}

}  // namespace chronoflux::runs
