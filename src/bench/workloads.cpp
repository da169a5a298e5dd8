#include "bench/workloads.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/names.hpp"
#include "chronoflux/chronoflux.hpp"
#include "kernels/interface/row_operations.hpp"
#include "kernels/interface/runtime.hpp"

namespace chronoflux::bench {
namespace {

const std::map<std::string, std::string> initial_waves{
    {"burgers", R"json({"u": "(1 + sin(2*pi*x))/2"})json"},
    {"shallow_water", R"json({"h": "(1 + 0.5*sin(2*pi*x))/11", "hu": 0})json"},
    {"euler", R"json({"rho": 1, "rho_u": 0, "E": "1 + 0.5*sin(2*pi*x)"})json"},
    {"advection", R"json({"u": "sin(2*pi*x)"})json"},
    {"buckley_leverett", R"json({"u": "0.5 + 0.4*sin(2*pi*x)"})json"}};

Case case_of(const SteppingShape& shape) {
  return wave_case(shape.equation, shape.cells,
                   {fmt::format("scheme.reconstruction=weno{}", shape.order), "scheme.flux=" + shape.flux,
                    "scheme.precision=" + spelling(shape.precision), "solver.method=sequential"});
}

SolvePair with_sequential(const std::string& name, const Case& mgrit) {
  Case sequential = mgrit;
  sequential.solver = {};
  sequential.solver.method = Method::sequential;
  return {name, mgrit, sequential};
}

}  // namespace

std::map<std::string, std::string> build_facts() {
  const BackEnd facts = back_end();
  return {{"version", version()},
          {"commit", commit()},
          {"back_end", facts.name},
          {"device", facts.device},
          {"compiler", facts.compiler},
          {"kokkos", facts.kokkos_version},
          {"vector_width", std::to_string(facts.vector_width)},
          {"threads", std::to_string(facts.threads)}};
}

Case wave_case(const std::string& equation, int cells, const std::vector<std::string>& changes) {
  return parse_case(fmt::format(R"({{"equation": {{"name": "{}"{}}}, "domain": {{"x": [0, 1], "cells": {}}},
                                     "time": {{"end": 2}}, "initial": {}, "output": {{"frames": 0}}}})",
                                equation, equation == "euler" ? R"(, "gamma": "5/3")" : "", cells,
                                initial_waves.at(equation)),
                    changes);
}

std::vector<SteppingShape> every_scheme() {
  std::vector<SteppingShape> shapes;
  for (const EquationInfo& equation : catalog().equations) {
    if (initial_waves.count(equation.name) == 0) continue;
    for (const FluxInfo& flux : equation.fluxes) {
      for (const int order : {1, 3, 5, 7}) {
        if (!flux.refusal.empty() || (flux.name == classic_flux_name && order > 1)) continue;
        shapes.push_back({equation.name, order, flux.name, 1024, back_end().concurrent_teams});
      }
    }
  }
  return shapes;
}

std::vector<SteppingShape> every_size() {
  std::vector<SteppingShape> shapes;
  for (const std::string& equation : paper_equations) {
    for (int cells = 64; cells <= 1 << 20; cells *= 4) shapes.push_back({equation, 5, "roe", cells, 1});
    for (int chunks = 1; chunks <= 4096; chunks *= 8) shapes.push_back({equation, 5, "roe", 512, chunks});
  }
  return shapes;
}

SteppingLoad::SteppingLoad(const SteppingShape& shape)
    : case_(case_of(shape)), setup_(case_, Communicator()) {
  // Long enough to hide a launch, and short enough that a shared machine leaves some runs undisturbed.
  constexpr std::int64_t cell_steps_per_team = 1 << 16;
  constexpr std::int64_t fewest_steps = 8;
  const std::int64_t cells = shape.cells * shape.chunks;
  const std::int64_t teams =
      std::min<std::int64_t>(back_end().concurrent_teams, std::max<std::int64_t>(shape.chunks, cells / 1024));
  const Model& model = *setup_.model;
  stepper_ = model.make_stepper(
      setup_.fine_settings(0.5 / setup_.cfl(model.inspect(setup_.initial).fastest_wave, 1)));
  from_ = RowArray(model.space(), "bench::from", model.problem().levels(shape.chunks));
  to_ = RowArray(model.space(), "bench::to", from_.extents);
  copy_rows(model.space(), from_, setup_.initial.repeated());
  batch_.from = from_;
  batch_.to = to_;
  batch_.items = shape.chunks;
  batch_.clock.steps = std::max(fewest_steps, cell_steps_per_team * teams / cells);
  cell_steps_ = static_cast<double>(cells * batch_.clock.steps);
}

void SteppingLoad::run() {
  stepper_->advance(batch_);
  setup_.space().fence();
}

SolvePair characteristic_solve(const std::string& equation, int cells) {
  return with_sequential(fmt::format("{}/characteristic/{}", equation, cells),
                         wave_case(equation, cells,
                                   {"solver.method=mgrit", "solver.coarse_operator=characteristic",
                                    "solver.tolerance=discretization", "output.frames=100"}));
}

SolvePair v_cycles(const std::string& equation, int cycles) {
  return with_sequential(
      fmt::format("{}/rediscretize/512", equation),
      wave_case(equation, 512,
                {"time.end=0.5", "time.steps=8192", "solver.method=mgrit", "solver.window=8192",
                 "solver.coarse_operator=rediscretize", "solver.levels=5", "solver.tolerance=1e-300",
                 fmt::format("solver.max_iterations={}", cycles)}));
}

}  // namespace chronoflux::bench
