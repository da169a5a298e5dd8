#pragma once

#include <mpi.h>

#include <functional>
#include <string>

#include "parallel/communicator.hpp"

namespace chronoflux {

/// Ends a program on all of its ranks, with one status and at most one message, however it failed.
class JointExit {
 public:
  /// Collective. Its own communicator cannot get mixed up with a message that a failure left unanswered.
  explicit JointExit(MPI_Comm world) : ranks_(world) {}

  /// Every rank calls this last, with the message of its `failure` if it has one. The lowest rank that failed
  /// calls `report`, and all return its status. If the others do not arrive within seconds, they are waiting
  /// for a rank that failed alone, which then reports and aborts them all.
  int agree(int status, const std::string& failure,
            const std::function<void(const std::string&)>& report) const;

 private:
  Communicator ranks_;
};

}  // namespace chronoflux
