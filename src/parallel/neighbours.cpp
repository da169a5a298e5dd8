#include "parallel/neighbours.hpp"

#include <cstdlib>
#include <vector>

#include "kernels/interface/device_array.hpp"
#include "kernels/interface/runtime.hpp"
#include "parallel/mpi_calls.hpp"

namespace chronoflux {
namespace {

bool mpi_reads_device_memory() {
  const char* const setting = std::getenv("CHRONOFLUX_GPU_AWARE_MPI");
  return setting != nullptr && std::string(setting) == "1";
}

}  // namespace

/// The buffer that MPI sees in one direction, and the message in flight.
struct Neighbours::Channel {
  explicit Channel(std::int64_t capacity) {
    if (mpi_reads_device_memory()) {
      on_device = DeviceArray<double>("neighbours::buffer", capacity);
    } else {
      on_host.resize(capacity);
    }
  }

  double* buffer() { return on_host.empty() ? on_device.data() : on_host.data(); }

  int wait() {
    const int code = MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    requests.clear();
    return code;
  }

  std::vector<double> on_host;
  DeviceArray<double> on_device;
  std::vector<MPI_Request> requests;
};

Neighbours::Neighbours(const Communicator& communicator, int working_ranks, std::int64_t most_values)
    : communicator_(communicator),
      has_left_(communicator.rank() > 0 && communicator.rank() < working_ranks),
      has_right_(communicator.rank() + 1 < working_ranks),
      outgoing_(has_right_ ? std::make_unique<Channel>(most_values) : nullptr),
      incoming_(has_left_ ? std::make_unique<Channel>(most_values) : nullptr) {}

Neighbours::~Neighbours() {
  if (has_right_) outgoing_->wait();
}

void Neighbours::send(const double* values, std::int64_t count) {
  if (!has_right_) return;
  Channel& channel = *outgoing_;
  check_mpi(channel.wait());
  if (channel.on_host.empty()) {
    copy_rows({channel.buffer(), count}, {const_cast<double*>(values), count}, {1, count});
    fence();
  } else {
    copy_to_host(channel.buffer(), values, count * std::int64_t{sizeof(double)});
  }
  in_pieces(count, [&](std::int64_t offset, int piece) {
    return MPI_Isend(channel.buffer() + offset, piece, MPI_DOUBLE, communicator_.rank() + 1, neighbour_tag,
                     communicator_.handle(), &channel.requests.emplace_back());
  });
}

void Neighbours::start_receive(double* values, std::int64_t count) {
  if (!has_left_) return;
  destination_ = values;
  expected_ = count;
  Channel& channel = *incoming_;
  in_pieces(count, [&](std::int64_t offset, int piece) {
    return MPI_Irecv(channel.buffer() + offset, piece, MPI_DOUBLE, communicator_.rank() - 1, neighbour_tag,
                     communicator_.handle(), &channel.requests.emplace_back());
  });
}

void Neighbours::finish_receive() {
  if (!has_left_) return;
  Channel& channel = *incoming_;
  check_mpi(channel.wait());
  if (channel.on_host.empty()) {
    copy_rows({destination_, expected_}, {channel.buffer(), expected_}, {1, expected_});
    fence();
  } else {
    copy_to_device(destination_, channel.buffer(), expected_ * std::int64_t{sizeof(double)});
  }
}

}  // namespace chronoflux
