// What a GPU would punish and OpenMP forgives.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <Kokkos_Core.hpp>
#include <set>

#include "kernels/interface/device_array.hpp"
#include "kernels/interface/row_operations.hpp"
#include "kernels/interface/runtime.hpp"
#include "planning/setup.hpp"
#include "tests/support/runs.hpp"

namespace chronoflux::runs {
namespace {

struct Scenario {
  std::string equation;
  Settings settings;
};

const Settings grid{"domain.cells=90", "time.end=0.05", "time.steps=27"};
const Settings three_levels = mgrit + Settings{"solver.levels=3", "solver.tolerance=1e-7"};
const Settings characteristic =
    mgrit + Settings{"solver.coarse_operator=characteristic", "solver.tolerance=1e-7",
                     "solver.guess_cells=12", "solver.coarsening=8"};

const std::vector<Scenario> scenarios{
    {"burgers",
     three_levels + Settings{"solver.cycle=F", "solver.relaxation=FCF", "solver.relaxation_weight=0.9"}},
    {"burgers",
     three_levels + Settings{"scheme.flux=classic_lax_friedrichs", "solver.coarse_operator=matched1"}},
    {"burgers",
     three_levels + Settings{"solver.coarse_operator=space_time", "solver.compare_sequential=true"}},
    {"euler", {"scheme.reconstruction=weno7", "scheme.flux=lax_friedrichs"}},
    {"euler", {R"(initial={"rho": 1, "u": "x < 0.5 ? -2 : 2", "p": 0.4})", "domain.boundary=wall"}},
    {"euler", characteristic},
    {"shallow_water", characteristic + Settings{R"(domain.boundary={"left": "wall", "right": "outflow"})"}},
    {"shallow_water",
     {"equation.bed=0.1*sin(7*x)", "initial.h=x < 0.3 ? 0.4 : 0",
      R"(domain.boundary={"left": "inflow", "right": "wall"})"}},
    {"shallow_water",
     {"equation.bed=0.3*x + 0.1*(x > 0.497)", "initial.h=x < 0.45 ? 0.4 : 0.1", "domain.boundary=outflow"}},
    {"shallow_water",
     {"equation.bed=0.01*(sin(40*x) > 0)", "scheme.positivity=false", "scheme.reconstruction=weno3",
      "scheme.integrator=euler"}},
    {"buckley_leverett",
     {"scheme.reconstruction=weno7", "scheme.integrator=ssprk2", "domain.boundary=inflow"}},
    {"shallow_water", {"equation.bed=-x", "initial.h=x < 0.6 ? 1e-3 : 0", "scheme.reconstruction=weno1"}},
    {"shallow_water", {"initial.h=x < 0.5 ? 0.4 : 0", "scheme.flux=lax_friedrichs"}}};

void expect_same_results(const LaunchOverrides& overrides, double tolerance = 0) {
  for (const Scenario& scenario : scenarios) {
    SCOPED_TRACE(::testing::PrintToString(scenario.settings));
    launch_overrides().tile_cells = -1;
    const Result expected = run(wave(scenario.equation), grid + scenario.settings);
    launch_overrides() = overrides;
    const Result found = run(wave(scenario.equation), grid + scenario.settings);
    launch_overrides() = {};
    EXPECT_LE(largest_difference(found.final_state, expected.final_state), tolerance) << found.message;
    EXPECT_NEAR(found.peak_cfl, expected.peak_cfl, tolerance);
    EXPECT_EQ(found.iterations, expected.iterations);
  }
}

LaunchOverrides poisoned() {
  LaunchOverrides overrides;
  overrides.poison = true;
  overrides.tile_cells = -1;
  return overrides;
}

TEST(Launch, NothingReadsMemoryThatWasNeverWritten) { expect_same_results(poisoned()); }

TEST(Launch, TilesAgreeWithWholeChunks) {
  for (const int cells : {1, 7, 45}) {
    LaunchOverrides overrides = poisoned();
    overrides.tile_cells = cells;
    expect_same_results(overrides, 1e-13);
  }
}

TEST(Launch, ScratchMemoryAgreesWithTheGlobalWorkspace) {
  LaunchOverrides overrides = poisoned();
  overrides.scratch = true;
  expect_same_results(overrides);
}

TEST(Launch, TeamsOfSeveralThreadsAgreeInEitherOrder) {
  if (!has_device_loops() || back_end().device_bytes > 0)
    GTEST_SKIP() << "needs the sanitize preset, which has a GPU's loops";
  ASSERT_GE(back_end().threads, 3) << "set OMP_NUM_THREADS=3";
  for (const bool reverse : {false, true}) {
    LaunchOverrides overrides = poisoned();
    overrides.team_size = reverse ? 3 : 2;
    overrides.reverse = reverse;
    overrides.scratch = reverse;
    overrides.tile_cells = reverse ? 45 : -1;
    // Sums over a team's threads round differently.
    expect_same_results(overrides, 1e-12);
  }
}

TEST(Launch, ALargeGridIsTiledAndAgreesWithOneTeam) {
  const Settings large{"domain.cells=20011", "time.end=1e-4", "time.steps=5"};
  const Result tiled = run(wave("shallow_water"), large);
  launch_overrides().tile_cells = -1;
  const Result whole = run(wave("shallow_water"), large);
  launch_overrides() = {};
  EXPECT_LE(largest_difference(tiled.final_state, whole.final_state), 1e-15);
}

TEST(Launch, RowsMayLieMoreThanTwoToThe31ValuesApart) {
  if (has_device_loops()) GTEST_SKIP() << "needs address space that is not backed by memory";
  const std::int64_t spacing = (std::int64_t{1} << 30) / 24 + 3;
  const Case described = parse_case(wave("burgers"));
  const chronoflux::Setup setup(described, Communicator());
  RowArray all;
  try {
    all = RowArray(setup.space(), "test::sparse", {2 * spacing + 2, 1, 24});
  } catch (const std::exception&) {
    GTEST_SKIP() << "this machine will not reserve 17 GB of address space";
  }
  Batch batch;
  batch.from = all.every(spacing);
  batch.to = all.from(1).every(spacing);
  batch.items = 3;
  copy_rows(setup.space(), batch.from, setup.initial.repeated());
  setup.model->make_stepper(setup.fine_settings(0.01))->advance(batch);
  const Result expected = run(wave("burgers"), {"time.end=0.01", "time.steps=1"});
  EXPECT_EQ(setup.to_host(batch.to.item(2)), expected.final_state);
}

struct Events {
  int allocations = 0;
  int launches = 0;
  int fences = 0;
  int copies = 0;
  std::set<std::string> labels;
};

Events events;

/// Records what Kokkos Tools see between two iterates.
struct Profiler : Observer {
  Profiler() {
    namespace tools = Kokkos::Tools::Experimental;
    const auto launch = [](const char* label, std::uint32_t, std::uint64_t*) {
      ++events.launches;
      events.labels.insert(label);
    };
    tools::set_begin_parallel_for_callback(launch);
    tools::set_begin_parallel_reduce_callback(launch);
    tools::set_push_region_callback([](const char* label) { events.labels.insert(label); });
    tools::set_begin_fence_callback([](const char*, std::uint32_t, std::uint64_t*) { ++events.fences; });
    // Kokkos 4 on CUDA asks for no bytes at each team launch.
    tools::set_allocate_data_callback([](Kokkos::Tools::SpaceHandle, const char*, const void*,
                                         std::uint64_t bytes) { events.allocations += bytes > 0 ? 1 : 0; });
    tools::set_begin_deep_copy_callback([](Kokkos::Tools::SpaceHandle, const char*, const void*,
                                           Kokkos::Tools::SpaceHandle, const char*, const void*,
                                           std::uint64_t) { ++events.copies; });
  }
  ~Profiler() override { Kokkos::Tools::Experimental::set_callbacks({}); }
  Profiler(const Profiler&) = delete;
  Profiler& operator=(const Profiler&) = delete;

  void on_iterate(std::int64_t /*window*/, const Iterate& iterate) override {
    if (iterate.iteration == 2) second_iteration = events;
    if (iterate.iteration == 0) allocations_before = events.allocations;
    events = {};
  }

  Events second_iteration;
  int allocations_before = 0;
};

TEST(Launch, AnIterationAllocatesNothingAndItsLaunchesDoNotGrowWithTheSteps) {
  for (const Settings& solver :
       {three_levels, three_levels + Settings{"solver.cycle=F", "solver.relaxation=FCF"}, characteristic}) {
    const auto profile = [&](int steps) {
      Profiler profiler;
      run(wave("euler"),
          solver + Settings{"solver.levels=3", "solver.tolerance=1e-30", "solver.max_iterations=2",
                            fmt::format("time.steps={}", steps)},
          &profiler);
      EXPECT_GT(profiler.allocations_before, 0);
      return profiler.second_iteration;
    };
    const Events few = profile(128);
    const Events many = profile(512);
    EXPECT_EQ(many.allocations, 0);
    EXPECT_GT(few.launches, 0);
    EXPECT_EQ(many.launches, few.launches);
    EXPECT_EQ(many.fences, few.fences);
    EXPECT_EQ(many.copies, few.copies);
    EXPECT_LE(many.copies, 2);
    EXPECT_EQ(many.labels.count("chronoflux::coarse_solve"), 1U);
    for (const std::string& label : many.labels) {
      EXPECT_TRUE(label.rfind("chronoflux::", 0) == 0 || label.rfind("Kokkos", 0) == 0) << label;
    }
  }
}

}  // namespace
}  // namespace chronoflux::runs
