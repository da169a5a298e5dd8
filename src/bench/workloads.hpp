#pragma once

// What `chronoflux bench` and the programs in perf/ both time.

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "kernels/interface/device_array.hpp"
#include "planning/setup.hpp"
#include "windows/result.hpp"

namespace chronoflux::bench {

inline const std::vector<std::string> paper_equations{"burgers", "shallow_water", "euler"};

/// The commit, back end, device, compiler and threads.
std::map<std::string, std::string> build_facts();

/// A periodic sine wave of the equation, to t = 2 at a CFL number of 0.8, with `--set` style changes.
Case wave_case(const std::string& equation, int cells, const std::vector<std::string>& changes = {});

struct SteppingShape {
  std::string equation;
  int order = 5;
  std::string flux = "roe";
  int cells = 1024;
  std::int64_t chunks = 1;
  Precision precision = Precision::fp64;
};

/// Every equation, order and flux on 1,024 cells, with a chunk for each team.
std::vector<SteppingShape> every_scheme();
/// WENO5 and Roe's flux, from 64 to 1,048,576 cells in one chunk, and on 512 cells from 1 to 4,096 chunks.
std::vector<SteppingShape> every_size();

/// One batch of chunks, ready to be advanced again and again.
class SteppingLoad {
 public:
  explicit SteppingLoad(const SteppingShape& shape);

  /// Waits for the kernels.
  void run();
  double cell_steps() const { return cell_steps_; }

 private:
  Case case_;
  Setup setup_;
  std::unique_ptr<Stepper> stepper_;
  RowArray from_;
  RowArray to_;
  Batch batch_;
  double cell_steps_ = 0;
};

/// A case that MGRIT solves, and that sequential stepping solves on the same time grid.
struct SolvePair {
  std::string name;
  Case mgrit;
  Case sequential;
};

SolvePair characteristic_solve(const std::string& equation, int cells);
/// Five levels, a factor of 2 and F-relaxation on 512 cells and 8,192 steps, for exactly this many V-cycles.
SolvePair v_cycles(const std::string& equation, int cycles);

}  // namespace chronoflux::bench
