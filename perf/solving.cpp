// Whole solves by MGRIT, with the seconds of each phase, beside sequential stepping.

#include <benchmark/benchmark.h>

#include "bench/workloads.hpp"
#include "driver/solve.hpp"

namespace {

void solve(benchmark::State& state, const chronoflux::Case& run) {
  while (state.KeepRunning()) {
    const chronoflux::Result result = chronoflux::solve(run);
    if (result.status == chronoflux::Status::diverged) state.SkipWithError(result.message.c_str());
    state.SetIterationTime(result.seconds.at("solve"));
    for (const auto& [phase, seconds] : result.seconds) {
      state.counters[phase] = {state.counters[phase].value + seconds, benchmark::Counter::kAvgIterations};
    }
    state.counters["mgrit_iterations"] = result.iterations;
    state.counters["work_ratio"] = result.work_ratio;
  }
}

void add(const chronoflux::bench::SolvePair& pair) {
  for (const auto& [method, run] :
       {std::pair{"/sequential", &pair.sequential}, std::pair{"/mgrit", &pair.mgrit}}) {
    benchmark::RegisterBenchmark((pair.name + method).c_str(), solve, *run)
        ->UseManualTime()
        ->Unit(benchmark::kMillisecond);
  }
}

}  // namespace

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  for (const auto& [key, value] : chronoflux::bench::build_facts()) benchmark::AddCustomContext(key, value);
  for (const std::string& equation : chronoflux::bench::paper_equations) {
    add(chronoflux::bench::v_cycles(equation, 3));
    for (const int cells : {512, 2048}) add(chronoflux::bench::characteristic_solve(equation, cells));
  }
  benchmark::RunSpecifiedBenchmarks();
}
