#pragma once

#include <cstdint>
#include <memory>

#include "parallel/communicator.hpp"

namespace chronoflux {

/// Passes values in the kernels' memory from each working rank to the next one in time. It waits for the
/// kernels that write them, and stages them through the host unless CHRONOFLUX_GPU_AWARE_MPI=1.
/// On the first rank nothing is received, and on the last nothing is sent.
class Neighbours {
 public:
  /// `most_values` is the size of the largest message.
  Neighbours(const Communicator& communicator, int working_ranks, std::int64_t most_values);
  ~Neighbours();
  Neighbours(const Neighbours&) = delete;
  Neighbours& operator=(const Neighbours&) = delete;

  bool has_left() const { return has_left_; }
  bool has_right() const { return has_right_; }

  /// Returns at once; the values may be overwritten.
  void send(const double* values, std::int64_t count);
  /// Kernels may run between these two, if they leave the values alone.
  void start_receive(double* values, std::int64_t count);
  void finish_receive();

  void receive(double* values, std::int64_t count) {
    start_receive(values, count);
    finish_receive();
  }

 private:
  struct Channel;

  const Communicator& communicator_;
  bool has_left_;
  bool has_right_;
  std::unique_ptr<Channel> outgoing_;
  std::unique_ptr<Channel> incoming_;
  double* destination_ = nullptr;
  std::int64_t expected_ = 0;
};

}  // namespace chronoflux
