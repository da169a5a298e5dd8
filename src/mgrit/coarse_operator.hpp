#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "case/case.hpp"
#include "kernels/interface/model.hpp"
#include "mgrit/forecast.hpp"
#include "mgrit/iteration.hpp"
#include "parallel/communicator.hpp"

namespace chronoflux {

/// What a coarse operator plans from.
struct Task {
  const Case& run;
  const EquationInfo& equation;
  const Model& model;
  double step_size;
  double fine_cfl;            ///< The expected peak.
  std::int64_t window_steps;  ///< Of a full window; the last may be shorter.
};

struct LevelPlan {
  std::int64_t span = 1;  ///< Fine steps per step of this level.
  int cells = 0;
  std::string description;
  double cfl = 0;
  std::optional<Scheme> scheme;  ///< If the level is a stepper, and so has a CFL limit.
};

/// A time-parallel method with all its choices made, for every window of a run.
class Strategy {
 public:
  virtual ~Strategy() = default;
  virtual Chunking chunking() const = 0;
  /// From level 1 down.
  virtual std::vector<LevelPlan> coarse_levels() const = 0;
  /// Never `automatic`. The caller supplies `constant` and `sequential`.
  virtual InitialGuess initial_guess() const = 0;
  virtual Forecast forecast() const = 0;
  /// What `make_iteration` allocates for the slab.
  virtual std::int64_t bytes(const Slab& slab) const = 0;
  /// The iteration serves every window of this slab's shape, and must keep nothing from one to the next.
  /// It must not communicate while it is constructed.
  virtual std::unique_ptr<Iteration> make_iteration(const Slab& slab, const Communicator& communicator,
                                                    Effort& effort) const = 0;
};

/// A value of `solver.coarse_operator`.
struct CoarseOperator {
  const char* name;
  /// Throws InputError, with the key and the reason, for settings that the operator cannot honour. It is
  /// quick, allocates nothing large, and copies what it needs of the task, whose `run` and `model` alone
  /// outlive it.
  std::unique_ptr<Strategy> (*plan)(const Task& task);
};

}  // namespace chronoflux
