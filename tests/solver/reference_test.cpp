// Values from an independent implementation of the method.

#include <gtest/gtest.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "tests/support/runs.hpp"

namespace chronoflux::runs {
namespace {

nlohmann::json reference(const std::string& name) {
  std::ifstream file(std::string(CHRONOFLUX_SOURCE_DIR) + "/tests/reference/" + name);
  return nlohmann::json::parse(file);
}

TEST(Reference, FinalStatesOfSequentialStepping) {
  const nlohmann::json entries = reference("stepping.json");
  ASSERT_EQ(entries.size(), 33U);
  for (const auto& entry : entries) {
    const Result result = run(entry["case"].dump());
    std::vector<double> expected;
    for (const std::string& variable : result.plan.variables) {
      for (const double value : entry["final"][variable]) expected.push_back(value);
    }
    EXPECT_LE(largest_difference(result.final_state, expected), 1e-11) << entry["name"].dump();
  }
}

TEST(Reference, HistoriesOfMgrit) {
  const nlohmann::json entries = reference("histories.json");
  ASSERT_EQ(entries.size(), 57U);
  for (const auto& entry : entries) {
    SCOPED_TRACE(entry["name"].dump());
    const Result result = run(entry["case"].dump(), {"output.frames=0"});
    EXPECT_EQ(status_name(result.status), entry["status"].get<std::string>());
    // When a blow-up is noticed depends on where it overflows.
    if (result.status != Status::diverged) {
      EXPECT_EQ(result.iterations, entry["iterations"].get<int>());
    }
    for (const auto& row : entry["history"]) {
      const Iterate& iterate = result.history.at(row["iteration"].get<std::size_t>());
      EXPECT_NEAR(iterate.residual / row["residual"].get<double>(), 1, 1e-4) << iterate.iteration;
      EXPECT_NEAR(iterate.error / row["error"].get<double>(), 1, 1e-4) << iterate.iteration;
    }
  }
}

}  // namespace
}  // namespace chronoflux::runs
