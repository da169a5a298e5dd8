#include "parallel/joint_exit.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <thread>

namespace chronoflux {

int JointExit::agree(int status, const std::string& failure,
                     const std::function<void(const std::string&)>& report) const {
  const bool failed = !failure.empty();
  if (ranks_.size() == 1) {
    if (failed) report(failure);
    return status;
  }

  // Lower ranks give up sooner, so that the first abort usually comes before a second message.
  const std::chrono::duration<double> patience(3 + 0.5 * std::log2(1 + ranks_.rank()));
  const auto deadline = std::chrono::steady_clock::now() + patience;
  MPI_Request arrival = MPI_REQUEST_NULL;
  MPI_Ibarrier(ranks_.handle(), &arrival);
  for (int arrived = 0; MPI_Test(&arrival, &arrived, MPI_STATUS_IGNORE) == MPI_SUCCESS && arrived == 0;) {
    if (failed && std::chrono::steady_clock::now() > deadline) {
      report(fmt::format("on rank {}: {}", ranks_.rank(), failure));
      MPI_Abort(ranks_.handle(), status);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }

  const auto first_failed = static_cast<int>(ranks_.min(failed ? ranks_.rank() : ranks_.size()));
  const bool decides = first_failed == ranks_.rank() || first_failed == ranks_.size();
  if (first_failed == ranks_.rank()) report(failure);
  // No rank leaves before the report is out: a launcher kills the rest when one exits with a failure.
  return static_cast<int>(ranks_.max(decides ? status : 0));
}

}  // namespace chronoflux
