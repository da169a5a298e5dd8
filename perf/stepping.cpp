// Cell-steps per second of the batched stepper, for each scheme and size.

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "bench/workloads.hpp"

namespace {

using chronoflux::bench::SteppingShape;

void step(benchmark::State& state, const SteppingShape& shape) {
  chronoflux::bench::SteppingLoad load(shape);
  while (state.KeepRunning()) load.run();
  state.counters["cell_steps"] = {load.cell_steps(), benchmark::Counter::kIsIterationInvariantRate};
}

void add(const char* group, const std::vector<SteppingShape>& shapes) {
  for (const SteppingShape& shape : shapes) {
    const std::string name = fmt::format("{}/{}/weno{}/{}/cells:{}/chunks:{}", group, shape.equation,
                                         shape.order, shape.flux, shape.cells, shape.chunks);
    benchmark::RegisterBenchmark(name.c_str(), step, shape)->UseRealTime();
  }
}

}  // namespace

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  for (const auto& [key, value] : chronoflux::bench::build_facts()) benchmark::AddCustomContext(key, value);
  add("scheme", chronoflux::bench::every_scheme());
  add("size", chronoflux::bench::every_size());
  std::vector<SteppingShape> in_floats = chronoflux::bench::every_size();
  for (SteppingShape& shape : in_floats) shape.precision = chronoflux::Precision::fp32;
  add("single", in_floats);
  benchmark::RunSpecifiedBenchmarks();
}
