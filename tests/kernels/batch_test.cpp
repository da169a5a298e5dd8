// What a batch carries besides its states: clocks, members, terms and a direction.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <chronoflux/law.hpp>
#include <cmath>
#include <numeric>

#include "kernels/interface/row_operations.hpp"
#include "planning/setup.hpp"
#include "tests/support/runs.hpp"

namespace chronoflux::runs {

struct Drift {
  static constexpr int components = 1;

  KOKKOS_INLINE_FUNCTION State<1> flux(const State<1>& u) const { return u; }
  KOKKOS_INLINE_FUNCTION double max_speed(const State<1>& /*u*/) const { return 1; }
  KOKKOS_INLINE_FUNCTION Eigensystem<1> eigensystem(const State<1>& /*u*/) const {
    return scalar_eigensystem(1);
  }
};

struct TidalDrift : Drift {
  /// The second part has no mean.
  KOKKOS_INLINE_FUNCTION State<1> source(const State<1>& /*u*/, double x, double t) const {
    return {{math::cos(3 * t) + (x - 0.5)}};
  }
};

namespace {

TEST(Batch, EachItemHasItsOwnClockConstantsAndBoundaryValues) {
  const std::vector<Settings> own{{"time.steps=5", "time.end=0.02"},
                                  {"time.steps=9", "time.end=0.01", "equation.g=8", "initial.h=0.1 + x/50"},
                                  {"time.steps=1", "time.end=0.005", "equation.g=12"}};
  const Settings shared{"domain.boundary=inflow", "equation.bed=0.01*sin(5*x)"};
  for (const int tile_cells : {0, 7}) {
    std::vector<Case> cases;
    std::vector<Problem> others;
    std::vector<Clock> clocks;
    std::vector<std::unique_ptr<chronoflux::Setup>> setups;
    cases.reserve(own.size());
    const Space space;
    const RowArray states(space, "states", {6, 2, 24});
    for (const Settings& settings : own) {
      const Case& described = cases.emplace_back(parse_case(wave("shallow_water"), shared + settings));
      const auto& setup = setups.emplace_back(std::make_unique<chronoflux::Setup>(described, Communicator()));
      if (!clocks.empty()) others.push_back(setup->model->problem());
      copy_rows(space, states.item(static_cast<std::int64_t>(clocks.size())), setup->initial);
      const std::int64_t steps = described.time.steps.value_or(0);
      clocks.push_back({0, steps, described.time.end / static_cast<double>(steps)});
    }
    const auto device_clocks = upload_items(space, "clocks", clocks);
    const auto members = upload_items<int>(space, "members", {0, 1, 2});
    Batch batch;
    batch.from = states;
    batch.to = states.from(3);
    batch.items = 3;
    batch.clock.steps = 9;
    batch.clocks = device_clocks;
    batch.members = members;
    launch_overrides().tile_cells = tile_cells;
    const auto stepper = setups[0]->model->make_stepper(setups[0]->fine_settings(1), others);
    launch_overrides() = {};
    stepper->advance(batch);
    for (int n = 0; n < 3; ++n) {
      const Result alone = run(wave("shallow_water"), shared + own[n]);
      EXPECT_LT(largest_difference(setups[n]->to_host(batch.to.item(n)), alone.final_state), 1e-15) << n;
    }
  }
}

TEST(Batch, ATermSeesTheTimeOfEveryStageUnderEveryMethod) {
  register_law<TidalDrift>({"tidal_drift", {"u"}});
  const Settings problem{"equation.name=tidal_drift", "time.end=1", "time.steps=100"};
  const auto mean = [](const std::vector<double>& u) {
    return std::accumulate(u.begin(), u.end(), 0.0) / 24;
  };
  // SSPRK3 integrates a function of time by Simpson's rule, whose error is at most T Δt⁴ 3⁴ / 2880.
  Frames expected;
  const Result stepped = run(wave("advection"), problem, &expected);
  for (std::size_t k = 0; k < expected.times.size(); ++k)
    EXPECT_NEAR(mean(expected.states[k]), std::sin(3 * expected.times[k]) / 3, 3e-10);

  for (const Settings& solver : {Settings{"solver.levels=3", "solver.cycle=F", "solver.relaxation=FCF"},
                                 Settings{"solver.levels=2", "solver.window=37"},
                                 Settings{"solver.coarse_operator=characteristic", "solver.coarsening=6"}}) {
    Frames found;
    const Result result = run(wave("advection"), problem + mgrit + solver, &found);
    EXPECT_LT(largest_difference(result.final_state, stepped.final_state), 1e-11) << solver[0];
    EXPECT_LT(largest_difference(found.states.at(3), expected.states[3]), 1e-11) << solver[0];
  }
}

TEST(Batch, ALawsSourceSeesEachCellsPlaceInEveryTile) {
  register_law<TidalDrift>({"placed_drift", {"u"}});
  launch_overrides().tile_cells = 7;
  const Result result = run(wave("advection"), {"equation.name=placed_drift", "initial.u=0",
                                                "domain.x=[3, 5]", "time.end=1e-6", "time.steps=3"});
  launch_overrides() = {};
  for (std::size_t i = 0; i < 24; ++i) EXPECT_NEAR(1e6 * result.final_state.at(i), result.x[i] + 0.5, 1e-4);
}

#if defined(KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK) && !defined(CHRONOFLUX_ON_GPU)
TEST(BatchDeathTest, AnIndexThatRunsIntoTheNextRowIsCaught) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const RowArray rows(Space(), "rows", {2, 2, 8});
  const auto write = [&](int item, int variable, int cell) {
    try {
      item_as<double>(rows, item)[variable][cell] = 1;
    } catch (const std::runtime_error& error) {  // Kokkos 3 throws where Kokkos 4 aborts.
      Kokkos::abort(error.what());
    }
  };
  write(0, 0, 7);
  EXPECT_DEATH(write(0, 0, 8), "bounds");
  EXPECT_DEATH(write(0, 2, 0), "bounds");
  EXPECT_DEATH(write(2, 0, 0), "bounds");
}
#endif

}  // namespace
}  // namespace chronoflux::runs
