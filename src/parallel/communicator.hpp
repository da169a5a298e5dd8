#pragma once

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "parallel/session.hpp"

namespace chronoflux {

/// A private duplicate of the caller's communicator. With MPI_COMM_NULL it is one rank and calls no MPI.
///
/// With several ranks in space, it holds those that have the same band of each time level, and so share time.
/// But `together`, `max` and `min` still take in everyone, so that all come to the same decisions.
class Communicator {
 public:
  /// `space_ranks` must divide the parent's size.
  explicit Communicator(MPI_Comm parent = MPI_COMM_NULL, int space_ranks = 1);
  ~Communicator();
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;

  MPI_Comm handle() const { return handle_; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }
  /// Among the ranks that share this machine.
  int local_rank() const { return everyone().local_rank_; }
  int local_size() const { return everyone().local_size_; }

  /// Starts the kernels on every rank, with its share of the machine's processors and GPUs. Collective.
  void start_kernels() const;

  /// All of the parent's ranks.
  const Communicator& everyone() const { return everyone_ ? *everyone_ : *this; }
  /// The ranks that share this one's time levels.
  const Communicator& in_space() const;

  /// Runs `work` on every rank. If it throws on any, every rank throws the lowest such rank's message, as
  /// InputError if it was one and as std::runtime_error if not. `work` may communicate only in space.
  void together(const std::function<void()>& work) const;
  /// As `together`, but rank 0 alone does the work.
  void on_root(const std::function<void()>& work) const;

  void sum(double* values, std::int64_t count) const;
  void max(double* values, int count) const;
  double max(double value) const;
  double min(double value) const { return -max(-value); }
  void broadcast(std::string& text, int root = 0) const;
  void broadcast(std::vector<double>& values, int root = 0) const;
  void send(const std::vector<double>& values, int to) const;
  /// `values` already has the message's size.
  void receive(std::vector<double>& values, int from) const;

 private:
  MPI_Comm handle_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  int local_rank_ = 0;
  int local_size_ = 1;
  int threads_ = 0;  ///< 0 for as many as OpenMP likes.
  std::unique_ptr<Communicator> everyone_;
  std::unique_ptr<Communicator> in_space_;
};

}  // namespace chronoflux
