// What a batch carries besides its states: clocks, members, terms and a direction.

#include <fmt/core.h>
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

/// Steps lines that lie side by side, as the columns of a plane do.
struct ColumnKernel {
  using Real = double;

  Block<Member<Drift>> member;
  StepMethod method;
  StepSize<double> step;
  Direction<1> along;
  Rows plane;

  KOKKOS_FUNCTION void operator()(const Team<double>& team, std::int64_t /*item*/,
                                  Table<double> workspace) const {
    Tile<Drift, 1> tile(value_of(member, 0), along, workspace.shifted(most_ghosts * along.lines));
    const Row<double> values = item_as<double>(plane, 0)[0];
    team.for_cells(along.entries(), [values, state = tile.state[0]](int i) { state[i] = values[i]; });
    runge_kutta_step(team, method, tile, step, 0, Lookahead{});
    team.for_cells(along.entries(), [values, state = tile.state[0]](int i) { values[i] = state[i]; });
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

TEST(Batch, PassesAlongTheSecondAxisStepEachColumnAsALine) {
  constexpr int lines = 5;
  constexpr int cells = 24;
  const auto start = [](int line) { return fmt::format("initial.u=sin({}*x) + (x > 0.5)", line + 1); };
  for (const char* boundary : {"domain.boundary=periodic", "domain.boundary=outflow"}) {
    const Settings one_step{boundary, "time.end=0.02", "time.steps=1", "scheme.epsilon=1e-6"};
    std::vector<double> before(std::size_t{lines} * cells);
    std::vector<double> after(before.size());
    for (int line = 0; line < lines; ++line) {
      Frames frames;
      run(wave("advection"), one_step + Settings{start(line)}, &frames);
      for (int i = 0; i < cells; ++i) {
        before[i * lines + line] = frames.states.front()[i];
        after[i * lines + line] = frames.states.back()[i];
      }
    }
    const Case described = parse_case(wave("advection"), one_step);
    const chronoflux::Setup setup(described, Communicator());
    const Space& space = setup.space();
    const StepperSettings settings = setup.fine_settings(0.02);
    const auto member = upload_items<Member<Drift>>(space, "member", {{setup.model->problem(), settings}});
    const RowArray plane = upload_row(space, "plane", before);
    const TeamWorkspace workspace(space, "workspace",
                                  {1, plain_rows(1), (cells + 2 * most_ghosts) * lines + 32}, cells);
    const double ratio = 0.02 * cells;
    launch_teams(
        space, "columns", 1, workspace,
        ColumnKernel{member, step_method(settings), {0.02, ratio, 1 / ratio, ratio}, {cells, lines}, plane});
    EXPECT_LT(largest_difference(download(space, plane), after), 1e-14) << boundary;
  }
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
