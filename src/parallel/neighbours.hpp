#pragma once

#include <cstdint>
#include <memory>

#include "kernels/interface/block.hpp"
#include "kernels/interface/space.hpp"
#include "parallel/communicator.hpp"

namespace chronoflux {

/// Whether messages go straight from the kernels' memory: CHRONOFLUX_GPU_AWARE_MPI=1 asks for that, and the
/// MPI library says that it can. Otherwise they are staged through the host.
bool mpi_takes_kernel_memory(const Space& space);

/// Passes rows from each working rank to the next one in time. It waits for the kernels that write them.
/// On the first rank nothing is received, and on the last nothing is sent.
class Neighbours {
 public:
  /// `largest` is the shape of the largest message.
  Neighbours(const Space& space, const Communicator& communicator, int working_ranks, Extents largest);
  ~Neighbours();
  Neighbours(const Neighbours&) = delete;
  Neighbours& operator=(const Neighbours&) = delete;

  bool has_left() const { return has_left_; }
  bool has_right() const { return has_right_; }

  /// Sends the first row. Returns at once; the row may be overwritten.
  void send(Rows row);
  /// Kernels may run between these two, if they leave the row alone.
  void start_receive(Rows row);
  void finish_receive();

  void receive(Rows row) {
    start_receive(row);
    finish_receive();
  }

  /// The same with any other working rank.
  void send_to(int rank, Rows row);
  void receive_from(int rank, Rows row);

 private:
  struct Channel;

  void post_receive(int rank, Rows row);
  void take_received();

  Space space_;
  const Communicator& communicator_;
  bool has_left_;
  bool has_right_;
  std::unique_ptr<Channel> outgoing_;
  std::unique_ptr<Channel> incoming_;
  Rows destination_;
};

/// Gives every rank the row that `root` has.
void broadcast_row(const Space& space, Rows row, int root, const Communicator& communicator);

}  // namespace chronoflux
