#include "parallel/communicator.hpp"

#include <exception>

#include "kernels/interface/runtime.hpp"
#include "parallel/mpi_calls.hpp"
#include "parallel/processors.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

template <class Sequence>
void broadcast_sequence(Sequence& values, MPI_Datatype type, int root, MPI_Comm handle) {
  auto count = static_cast<std::int64_t>(values.size());
  check_mpi(MPI_Bcast(&count, 1, MPI_INT64_T, root, handle));
  values.resize(count);
  in_pieces(count, [&](std::int64_t offset, int piece) {
    return MPI_Bcast(&values[offset], piece, type, root, handle);
  });
}

}  // namespace

Communicator::Communicator(MPI_Comm parent, int space_ranks) {
  if (size_of(parent) % space_ranks != 0)
    throw std::logic_error("the ranks in space do not divide all ranks");
  if (parent == MPI_COMM_NULL) return;
  if (space_ranks == 1) {
    check_mpi(MPI_Comm_dup(parent, &handle_));
  } else {
    // Halos travel far more often than time levels do, so neighbouring ranks share space.
    everyone_ = std::make_unique<Communicator>(parent);
    const int own = everyone_->rank();
    MPI_Comm level = MPI_COMM_NULL;
    check_mpi(MPI_Comm_split(parent, own / space_ranks, own, &level));
    in_space_ = std::make_unique<Communicator>(level);
    check_mpi(MPI_Comm_free(&level));
    check_mpi(MPI_Comm_split(parent, own % space_ranks, own, &handle_));
  }
  check_mpi(MPI_Comm_rank(handle_, &rank_));
  check_mpi(MPI_Comm_size(handle_, &size_));
  MPI_Comm machine = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split_type(handle_, MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &machine));
  check_mpi(MPI_Comm_rank(machine, &local_rank_));
  check_mpi(MPI_Comm_size(machine, &local_size_));
  if (local_size_ > 1) threads_ = thread_share(machine);
  check_mpi(MPI_Comm_free(&machine));
}

Communicator::~Communicator() {
  if (handle_ != MPI_COMM_NULL && mpi_is_running()) MPI_Comm_free(&handle_);
}

void Communicator::start_kernels() const {
  together([&] { chronoflux::start_kernels(local_rank(), local_size(), everyone().threads_); });
}

const Communicator& Communicator::in_space() const {
  static const Communicator alone;
  return in_space_ ? *in_space_ : alone;
}

void Communicator::together(const std::function<void()>& work) const {
  if (everyone_) return everyone_->together(work);
  if (size_ == 1) {
    work();
    return;
  }
  // The first character says which kind of error the rest describes.
  std::string failure;
  try {
    work();
  } catch (const InputError& error) {
    failure = std::string("i") + error.what();
  } catch (const std::exception& error) {
    failure = std::string("r") + error.what();
  }
  const auto first = static_cast<int>(min(failure.empty() ? size_ : rank_));
  if (first == size_) return;
  broadcast(failure, first);
  if (failure[0] == 'i') throw InputError(failure.substr(1));
  throw std::runtime_error(failure.substr(1));
}

void Communicator::on_root(const std::function<void()>& work) const {
  together([&] {
    if (is_root()) work();
  });
}

void Communicator::sum(double* values, std::int64_t count) const {
  if (size_ == 1) return;
  // MPI_Allreduce only advises that all ranks get the same bits, and ranks decide to stop on these sums.
  in_pieces(count, [&](std::int64_t offset, int piece) {
    double* const part = values + offset;
    check_mpi(MPI_Reduce(is_root() ? MPI_IN_PLACE : part, is_root() ? part : nullptr, piece, MPI_DOUBLE,
                         MPI_SUM, 0, handle_));
    return MPI_Bcast(part, piece, MPI_DOUBLE, 0, handle_);
  });
}

void Communicator::max(double* values, int count) const {
  if (everyone_) return everyone_->max(values, count);
  if (size_ > 1) check_mpi(MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_MAX, handle_));
}

double Communicator::max(double value) const {
  max(&value, 1);
  return value;
}

void Communicator::broadcast(std::string& text, int root) const {
  if (size_ > 1) broadcast_sequence(text, MPI_CHAR, root, handle_);
}

void Communicator::broadcast(std::vector<double>& values, int root) const {
  if (size_ > 1) broadcast_sequence(values, MPI_DOUBLE, root, handle_);
}

void Communicator::send(const std::vector<double>& values, int to) const {
  in_pieces(static_cast<std::int64_t>(values.size()), [&](std::int64_t offset, int piece) {
    return MPI_Send(&values[offset], piece, MPI_DOUBLE, to, direct_tag, handle_);
  });
}

void Communicator::receive(std::vector<double>& values, int from) const {
  in_pieces(static_cast<std::int64_t>(values.size()), [&](std::int64_t offset, int piece) {
    return MPI_Recv(&values[offset], piece, MPI_DOUBLE, from, direct_tag, handle_, MPI_STATUS_IGNORE);
  });
}

}  // namespace chronoflux
