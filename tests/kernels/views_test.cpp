#include <gtest/gtest.h>

#include <chronoflux/views.hpp>
#include <cmath>
#include <nlohmann/json.hpp>

#include "tests/support/runs.hpp"

namespace chronoflux::runs {
namespace {

constexpr int tube_cells = 200;
/// Air in SI units, so that the Views' units are far from the kernels'.
const Settings air_tube{"domain.cells=200", "domain.boundary=outflow", "time.end=2e-4", "time.steps=48",
                        R"(initial={"rho": "x < 0.5 ? 1.2 : 0.15", "u": 0, "p": "x < 0.5 ? 1e5 : 1e4"})"};

Case tube_without_initial(const Settings& more = {}) {
  nlohmann::json text = nlohmann::json::parse(wave("euler"));
  text.erase("initial");
  return parse_view_case(text.dump(), Settings(air_tube.begin(), air_tube.end() - 1) + more);
}

template <class View>
View view_of(const std::vector<double>& state, int cells = tube_cells) {
  start_kernels();
  const auto values = static_cast<int>(state.size());
  View view("state", values / cells, cells);
  const auto host = Kokkos::create_mirror_view(view);
  for (int i = 0; i < values; ++i)
    host(i / cells, i % cells) = static_cast<typename View::value_type>(state[i]);
  Kokkos::deep_copy(view, host);
  return view;
}

template <class View>
std::vector<double> state_of(const View& view) {
  const auto host = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), view);
  std::vector<double> state(view.size());
  for (std::size_t i = 0; i < state.size(); ++i) state[i] = host(i / view.extent(1), i % view.extent(1));
  return state;
}

std::vector<double> tube_start() {
  Frames frames;
  run(wave("euler"), air_tube + Settings{"time.end=1e-6", "time.steps=1"}, &frames);
  return frames.states.at(0);
}

using RightView = Kokkos::View<double**, Kokkos::LayoutRight>;

TEST(Views, GiveTheAnswerOfACaseFileInAnyLayoutAndNumberType) {
  const Settings iterating{"solver.method=mgrit", "solver.coarsening=8"};
  for (const Settings& solver : {Settings{}, iterating}) {
    const std::vector<double> expected = run(wave("euler"), air_tube + solver).final_state;
    const auto initial = view_of<Kokkos::View<double**, Kokkos::LayoutLeft>>(tube_start());
    const RightView final("final", 3, tube_cells);
    const Result result =
        solve(Kokkos::DefaultExecutionSpace(), tube_without_initial(solver), initial, final);
    EXPECT_TRUE(result.succeeded());
    EXPECT_EQ(state_of(final), expected);
    EXPECT_EQ(state_of(initial), tube_start());

    const auto both = view_of<Kokkos::View<float**>>(tube_start());
    solve(Kokkos::DefaultExecutionSpace(), tube_without_initial(solver), both, both);
    EXPECT_LT(largest_difference(state_of(both), expected), 1e-6 * 2.5e5);
  }
}

TEST(Views, OfAPlaneGiveTheAnswerOfACaseFile) {
  // No symmetry here would hide an exchange of the axes.
  const Settings room{"domain.cells=[12, 7]", "domain.y=[0, 3]", "domain.boundary=wall", "time.end=2e-4",
                      "time.steps=3"};
  Frames frames;
  const Result expected = run(
      wave("euler"),
      room + Settings{R"(initial={"rho": "1.2 - x/2", "u": 20, "v": "-9*x", "p": "x + y < 2 ? 1e5 : 6e4"})"},
      &frames);
  ASSERT_TRUE(expected.succeeded()) << expected.message;
  const auto state = view_of<Kokkos::View<double**, Kokkos::LayoutLeft>>(frames.states.at(0), 12 * 7);
  EXPECT_TRUE(solve(Kokkos::DefaultExecutionSpace(), tube_without_initial(room), state, state).succeeded());
  EXPECT_EQ(state_of(state), expected.final_state);
}

std::uint64_t largest_host_copy = 0;

TEST(Views, NoStatePassesThroughTheHost) {
  using Kokkos::Tools::SpaceHandle;
  const auto state = view_of<RightView>(tube_start());
  // On a CPU the spaces are one, so copies to the host are told by their end that has no label.
  Kokkos::Tools::Experimental::set_begin_deep_copy_callback([](SpaceHandle, const char* to, const void*,
                                                               SpaceHandle, const char* from, const void*,
                                                               std::uint64_t bytes) {
    if (std::string(to) != "state" && std::string(from) != "state")
      largest_host_copy = std::max(largest_host_copy, bytes);
  });
  solve(Kokkos::DefaultExecutionSpace(), tube_without_initial(), state, state);
  const std::uint64_t with_views = std::exchange(largest_host_copy, 0);
  run(wave("euler"), air_tube);
  Kokkos::Tools::Experimental::set_callbacks({});
  EXPECT_GE(largest_host_copy, state.size() * sizeof(double));
  EXPECT_LT(with_views, state.size() * sizeof(double));
}

TEST(Views, ABadShapeOrStateIsNamedAndNothingIsOverwritten) {
  const auto error_of = [](const RightView& initial, const RightView& final) -> std::string {
    try {
      solve(Kokkos::DefaultExecutionSpace(), tube_without_initial(), initial, final);
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  };
  std::vector<double> start = tube_start();
  const auto good = view_of<RightView>(start);
  EXPECT_NE(error_of(good, RightView("wrong", tube_cells, 3)).find("final View is shaped (200, 3)"),
            std::string::npos);
  start[2 * tube_cells + 10] = -1;
  EXPECT_NE(error_of(view_of<RightView>(start), good).find("pressure p is negative"), std::string::npos);
  start[2 * tube_cells + 10] = std::nan("");
  EXPECT_NE(error_of(view_of<RightView>(start), good).find("finite"), std::string::npos);
  EXPECT_FALSE(
      solve(Kokkos::DefaultExecutionSpace(), tube_without_initial({"time.end=1"}), good, good).succeeded());
  EXPECT_EQ(state_of(good), tube_start());
  EXPECT_THROW(solve(tube_without_initial()), InputError);
}

}  // namespace
}  // namespace chronoflux::runs
