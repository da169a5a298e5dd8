#pragma once

#include <mpi.h>

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "case/case.hpp"
#include "ensemble/member_result.hpp"

namespace chronoflux {

struct EnsemblePlan {
  std::int64_t members = 0;
  std::int64_t group = 0;  ///< The members that a rank solves at once.
  std::vector<std::string> variables;
  /// The varied parameters, and then the law's constants that use them, as "equation.g".
  std::vector<std::string> parameters;
  std::vector<double> times;      ///< Of the frames, from 0.
  std::int64_t memory_bytes = 0;  ///< Predicted peak of one rank.
};

/// What the members so far add up to. They finish in order.
struct EnsembleTally {
  std::int64_t finished = 0;
  std::int64_t failed = 0;
  std::int64_t warned = 0;
  std::int64_t steps = 0;  ///< Of them all.
  double peak_cfl = 0;
  std::string first_failure;  ///< These two name their member.
  std::string first_warning;
};

/// Hears about an ensemble, on rank 0 alone. What a call throws ends the run, and is thrown on every rank.
class EnsembleObserver {
 public:
  virtual ~EnsembleObserver() = default;
  virtual void on_plan(const EnsemblePlan& /*plan*/, const EnsembleTally& /*resumed*/) {}
  /// The next members in order, and the tally with them.
  virtual void on_members(const std::vector<MemberResult>& /*members*/, const EnsembleTally& /*tally*/) {}
};

struct EnsembleOptions {
  MPI_Comm communicator = MPI_COMM_NULL;  ///< The ranks that share the members.
  std::vector<EnsembleObserver*> observers;
  std::function<int()> stop_requested;  ///< As `SolveOptions` has it.
  EnsembleTally resume;                 ///< Goes on after these members; read on rank 0.
};

/// The same on every rank, apart from `seconds`.
struct EnsembleResult {
  EnsemblePlan plan;
  EnsembleTally tally;
  Status status = Status::completed;  ///< `diverged` if any member failed, or `interrupted`.
  std::string message;
  int signal = 0;
  std::vector<std::string> warnings;
  std::map<std::string, double> seconds;  ///< "setup", "solve", "output" and "total".
};

/// Both are collective, and throw InputError for what is wrong with every member.
EnsemblePlan plan_ensemble(const Case& run, MPI_Comm communicator = MPI_COMM_NULL);
EnsembleResult solve_ensemble(const Case& run, const EnsembleOptions& options = {});

}  // namespace chronoflux
