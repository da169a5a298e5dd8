// Runs on several rank counts. Each rank compares the shared run with one that it makes alone.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "kernels/interface/runtime.hpp"
#include "parallel/neighbours.hpp"
#include "tests/support/ensembles.hpp"

namespace chronoflux::runs {
namespace {

Result expect_one_rank_result(const std::string& equation, const Settings& settings,
                              const Settings& when_shared = {}) {
  SCOPED_TRACE(equation + ::testing::PrintToString(settings));
  Frames expected;
  Frames found;
  const Result alone = run(wave(equation), settings, &expected);
  Result shared = run(wave(equation), settings + when_shared, &found, MPI_COMM_WORLD);
  EXPECT_EQ(shared.status, alone.status);
  EXPECT_EQ(shared.iterations, alone.iterations);
  if (!alone.succeeded()) {
    EXPECT_EQ(shared.message, alone.message);
    return shared;
  }
  EXPECT_LE(largest_difference(shared.final_state, alone.final_state), 1e-13);
  EXPECT_NEAR(shared.peak_cfl, alone.peak_cfl, 1e-12);
  for (std::size_t k = 0; k < std::min(alone.history.size(), shared.history.size()); ++k) {
    EXPECT_NEAR(shared.history[k].residual, alone.history[k].residual, 1e-14);
    if (alone.error_map.values.empty()) continue;
    EXPECT_NEAR(shared.history[k].error, alone.history[k].error, 1e-14);
  }
  if (!alone.error_map.values.empty()) {
    EXPECT_LE(largest_difference(shared.error_map.values, alone.error_map.values), 1e-13);
  }
  if (found.times.empty()) return shared;
  EXPECT_EQ(found.times, expected.times);
  for (std::size_t k = 0; k < std::min(found.states.size(), expected.states.size()); ++k) {
    EXPECT_LE(largest_difference(found.states[k], expected.states[k]), 1e-13) << "frame " << k;
  }
  return shared;
}

const Settings solver = mgrit + Settings{"solver.tolerance=1e-9", "solver.levels=3", "time.steps=67"};

TEST(Ranks, GiveTheOneRankResultForEveryVariant) {
  const Settings characteristic{"solver.coarse_operator=characteristic", "solver.guess_cells=16",
                                "domain.cells=40", "time.end=1", "solver.tolerance=1e-7"};
  const std::vector<Settings> variants{
      {"solver.compare_sequential=true"},
      {"solver.cycle=F", "solver.relaxation=FCF", "domain.boundary=wall"},
      {"solver.cycle=F", "solver.restriction=injection", "solver.initial_guess=constant"},
      {"solver.coarsening=[3,2]", "solver.relaxation=FCFCF", "solver.relaxation_weight=1.2"},
      {"solver.coarse_operator=space_time", "solver.tolerance=1e-4", "solver.cycle=F"},
      {"solver.coarse_operator=matched1", "scheme.flux=classic_lax_friedrichs"},
      {"solver.initial_guess=sequential"},
      {"solver.window=30", "solver.compare_sequential=true"},
      {"solver.max_iterations=1", "solver.fallback=true", "solver.relaxation=FCFCF", "solver.levels=2",
       "solver.coarsening=8"},
      characteristic + Settings{"solver.levels=2"},

      characteristic + Settings{"domain.boundary=outflow", "solver.coarsening=[4,2]"},

      {"solver.method=sequential"}};
  for (const Settings& variant : variants)
    EXPECT_TRUE(expect_one_rank_result("euler", solver + variant).succeeded());
}

TEST(Ranks, GiveTheOneRankResultWithForcingAndAdaptiveSteps) {
  for (const auto& [equation, problem] : forced_problems()) {
    for (const Settings& variant :
         {solver, Settings{R"(time={"end": 0.5})"},
          Settings{R"(time={"end": 0.5})", "solver.method=mgrit", "solver.window=60",
                   "solver.coarsening=[4,2]", "solver.coarse_operator=characteristic"}})
      EXPECT_TRUE(expect_one_rank_result(equation, problem + variant).succeeded());
  }
}

TEST(Ranks, ShareAnEnsemblesMembers) {
  expect_members_as_alone(wave("burgers"), {"initial.u=a*sin(2*pi*x)", R"(time={"end": 0.2})"},
                          {1, 2, 3, 4, 5, 6, 7}, {"ensemble.group=2"}, MPI_COMM_WORLD);
}

TEST(Ranks, PassTheCorrectionOn) {
  const Settings characteristic{"solver.coarse_operator=characteristic", "solver.coarsening=[4,2]",
                                "time.end=1", "time.steps=121"};
  for (const Settings& variant : {Settings{}, characteristic})
    EXPECT_LT(share_of_chunks(expect_one_rank_result("burgers", solver + variant)), 0.5);
}

TEST(Ranks, ShareTheGroupsOfANestedGuessAndItsTolerance) {
  // Seven chunks, which five ranks can have only if they split groups.
  const Settings nested = mgrit + Settings{"solver.coarse_operator=characteristic",
                                           "domain.cells=97",
                                           "time.end=1.8",
                                           "time.steps=250",
                                           "solver.guess_cells=12",
                                           "output.frames=40"};
  for (const char* groups :
       {"solver.coarsening=[32,2]", "solver.coarsening=[32,3]", "solver.coarsening=[32,5]"}) {
    EXPECT_TRUE(
        expect_one_rank_result("burgers", nested + Settings{groups, "solver.tolerance=1e-9"}).succeeded());
  }
  const Settings water{"solver.coarsening=[32,3]", "solver.tolerance=discretization", "time.end=1.5",
                       "solver.compare_sequential=true"};
  EXPECT_LT(share_of_chunks(expect_one_rank_result("shallow_water", nested + water)), 0.5);
}

TEST(Ranks, MayOutnumberTheChunks) {
  for (const char* steps : {"time.steps=1", "time.steps=4"}) {
    EXPECT_TRUE(expect_one_rank_result("euler", solver + Settings{steps, "time.end=0.01", "solver.levels=2"})
                    .succeeded());
  }
}

TEST(Ranks, AllLearnOfABlowUp) {
  for (const char* method : {"solver.method=sequential", "solver.fallback=true", "solver.fallback=false"}) {
    const Result result = expect_one_rank_result("burgers", solver + Settings{"time.end=70", method});
    EXPECT_EQ(result.status, Status::diverged);
    EXPECT_NE(result.message.find("cell"), std::string::npos) << result.message;
  }
}

TEST(Ranks, AllThrowWhatTheFirstRanksObserverThrows) {
  struct FullDisk : Observer {
    void on_frame(std::int64_t index, double /*time*/, const std::vector<double>& /*state*/) override {
      if (index == 2) throw std::runtime_error("the disk is full");
    }
  } observer;
  EXPECT_THROW(run(wave("burgers"), solver, &observer, MPI_COMM_WORLD), std::runtime_error);
}

TEST(Ranks, AllStopWhenTheLastIsInterrupted) {
  const Communicator world(MPI_COMM_WORLD);
  SolveOptions options;
  options.communicator = MPI_COMM_WORLD;
  int polls = 0;
  options.stop_requested = [&] { return world.rank() == world.size() - 1 && ++polls > 1 ? 15 : 0; };
  const Result result = solve(parse_case(wave("burgers"), solver), options);
  EXPECT_EQ(result.status, Status::interrupted);
  EXPECT_EQ(result.signal, 15);
}

TEST(Ranks, OfTwoCommunicatorsSolveDifferentCasesAtOnce) {
  const int colour = Communicator(MPI_COMM_WORLD).rank() % 2;
  MPI_Comm half = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, colour, 0, &half);
  const std::string text = wave(paper_equations[colour]);
  EXPECT_LE(largest_difference(run(text, solver, nullptr, half).final_state, run(text, solver).final_state),
            1e-13);
  MPI_Comm_free(&half);
}

int world_size() { return size_of(MPI_COMM_WORLD); }

TEST(Ranks, ShareAPlaneInSpace) {
  for (const auto& [equation, problem] : plane_problems()) {
    for (const char* steps : {"time.adaptive=true", "time.adaptive=false"})
      EXPECT_EQ(expect_one_rank_result(equation, problem + Settings{steps}).plan.space_ranks, world_size());
  }
  const Settings unstable{R"(time={"end": 40, "steps": 40})", "scheme.positivity=false"};
  EXPECT_FALSE(expect_one_rank_result("euler", plane_problems()[0].second + unstable).succeeded());
}

TEST(Ranks, ShareAPlaneInSpaceAndTime) {
  const Settings iterated =
      mgrit + Settings{R"(time={"end": 0.004, "steps": 9})", "domain.cells=[9, 57]", "solver.levels=2",
                       "solver.tolerance=1e-7", "solver.compare_sequential=true"};
  for (int in_space = 1; in_space <= world_size(); ++in_space) {
    if (world_size() % in_space != 0) continue;
    for (const int index : {0, 2}) {
      const auto [equation, problem] = plane_problems()[index];
      const Settings own{index == 0 ? "solver.coarse_operator=space_time" : "solver.relaxation=FCF"};
      const Settings split{fmt::format("solver.space_ranks={}", in_space)};
      EXPECT_EQ(expect_one_rank_result(equation, problem + iterated + own, split).status, Status::converged);
    }
  }
}

TEST(DeviceBuffers, CarryTheHalosOfAPlane) {
  const auto [equation, problem] = plane_problems()[0];
  EXPECT_TRUE(
      expect_one_rank_result(equation, problem + Settings{R"(time={"end": 0.004, "steps": 2})"}).succeeded());
}

TEST(DeviceBuffers, GoToMpiOnRequestAndAreStagedIfItCannotTakeThem) {
  const Settings brief = solver + Settings{"time.end=0.05", "time.steps=16", "solver.tolerance=1e-5"};
  EXPECT_FALSE(mpi_takes_kernel_memory(Space()));
  setenv("CHRONOFLUX_GPU_AWARE_MPI", "1", 1);
  // Any MPI can take a CPU's memory.
  EXPECT_TRUE(mpi_takes_kernel_memory(Space()) || back_end().device_bytes > 0);
  EXPECT_TRUE(expect_one_rank_result("euler", brief).succeeded());
  unsetenv("CHRONOFLUX_GPU_AWARE_MPI");
}

}  // namespace
}  // namespace chronoflux::runs
