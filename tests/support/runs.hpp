#pragma once

#include <string>
#include <utility>
#include <vector>

#include "chronoflux/chronoflux.hpp"

namespace chronoflux::runs {

using Settings = std::vector<std::string>;

/// Small smooth periodic problems, by equation, at a CFL number near 0.1 and solved by sequential stepping.
std::string wave(const std::string& equation);
inline const std::vector<std::string> paper_equations{"burgers", "shallow_water", "euler"};

/// Changes to those that give each law a driven end, and between them every term. They keep equal steps.
std::vector<std::pair<std::string, Settings>> forced_problems();

/// Changes to those that make small planes, which have every term, kind of side and limiter between them.
std::vector<std::pair<std::string, Settings>> plane_problems();

/// Later settings replace earlier ones of the same key.
Settings operator+(Settings first, const Settings& second);

/// MGRIT by rediscretisation, to round-off.
inline const Settings mgrit{"solver.method=mgrit", "solver.coarse_operator=rediscretize",
                            "solver.tolerance=1e-13"};

/// NaN if a value is, or if the sizes differ or are 0.
double largest_difference(const std::vector<double>& a, const std::vector<double>& b);

/// Relaxation alone makes one more chunk exact with each sweep, so only fewer sweeps than chunks show that
/// the coarse levels help. This is the run's sweeps over its chunks, and near 1 without a correction.
double share_of_chunks(const Result& result, int sweeps_per_iteration = 1);

struct Frames : Observer {
  void on_plan(const Plan& /*plan*/, std::int64_t kept_frames) override {
    times.resize(kept_frames);
    states.resize(kept_frames);
  }
  void on_frame(std::int64_t /*index*/, double time, const std::vector<double>& state) override {
    times.push_back(time);
    states.push_back(state);
  }

  std::vector<double> times;
  std::vector<std::vector<double>> states;
};

inline Result run(const std::string& text, const Settings& settings = {}, Observer* observer = nullptr,
                  MPI_Comm communicator = MPI_COMM_NULL) {
  SolveOptions options;
  options.communicator = communicator;
  if (observer != nullptr) options.observers = {observer};
  return solve(parse_case(text, settings), options);
}

}  // namespace chronoflux::runs
