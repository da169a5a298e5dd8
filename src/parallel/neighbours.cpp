#include "parallel/neighbours.hpp"

#include <cstdlib>
#include <vector>

#include "kernels/interface/device_array.hpp"
#include "kernels/interface/row_operations.hpp"
#include "kernels/interface/runtime.hpp"
#include "parallel/mpi_calls.hpp"

// Open MPI and MPICH each have some of these, depending on their version. A weak symbol is null where it is
// absent.
extern "C" {
[[gnu::weak]] int MPIX_Query_cuda_support();
[[gnu::weak]] int MPIX_Query_rocm_support();
[[gnu::weak]] int MPIX_Query_hip_support();
}

namespace chronoflux {
namespace {

bool is_switched_on(const char* variable) {
  const char* const setting = std::getenv(variable);
  return setting != nullptr && std::string(setting) == "1";
}

bool answers_yes(int (*query)()) { return query != nullptr && query() == 1; }

}  // namespace

bool mpi_takes_kernel_memory(const Space& space) {
  if (!is_switched_on("CHRONOFLUX_GPU_AWARE_MPI")) return false;
  const BackEnd kernels = back_end(space);
  if (kernels.device_bytes == 0) return true;
#ifdef CRAY_MPICH_VERSION
  // It has no query, and refuses to start with this switch unless it can.
  if (is_switched_on("MPICH_GPU_SUPPORT_ENABLED")) return true;
#endif
  if (kernels.name == "Cuda") return answers_yes(MPIX_Query_cuda_support);
  return answers_yes(MPIX_Query_rocm_support) || answers_yes(MPIX_Query_hip_support);
}

/// The buffer that MPI sees in one direction, and the message in flight.
struct Neighbours::Channel {
  Channel(const Space& space, Extents largest) {
    if (mpi_takes_kernel_memory(space)) {
      on_device = RowArray(space, "neighbours::buffer", largest);
    } else {
      on_host.resize(largest.width() * bytes_of(space.precision()));
    }
  }

  std::byte* buffer() { return on_host.empty() ? on_device.address : on_host.data(); }

  int wait() {
    const int code = MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    requests.clear();
    return code;
  }

  std::vector<std::byte> on_host;
  RowArray on_device;
  std::vector<MPI_Request> requests;
};

Neighbours::Neighbours(const Space& space, const Communicator& communicator, int working_ranks,
                       Extents largest)
    : space_(space),
      communicator_(communicator),
      has_left_(communicator.rank() > 0 && communicator.rank() < working_ranks),
      has_right_(communicator.rank() + 1 < working_ranks),
      outgoing_(has_left_ || has_right_ ? std::make_unique<Channel>(space, largest) : nullptr),
      incoming_(has_left_ || has_right_ ? std::make_unique<Channel>(space, largest) : nullptr) {}

Neighbours::~Neighbours() {
  if (outgoing_) outgoing_->wait();
}

void Neighbours::send_to(int rank, Rows row) {
  Channel& channel = *outgoing_;
  check_mpi(channel.wait());
  if (channel.on_host.empty()) {
    copy_rows(space_, channel.on_device.with_cells(row.extents.cells), row);
    space_.fence();
  } else {
    space_.copy_to_host(channel.buffer(), row.address, row.item_bytes());
  }
  in_pieces(row.item_bytes(), [&](std::int64_t offset, int piece) {
    return MPI_Isend(channel.buffer() + offset, piece, MPI_BYTE, rank, neighbour_tag, communicator_.handle(),
                     &channel.requests.emplace_back());
  });
}

void Neighbours::post_receive(int rank, Rows row) {
  destination_ = row.first(1);
  Channel& channel = *incoming_;
  in_pieces(row.item_bytes(), [&](std::int64_t offset, int piece) {
    return MPI_Irecv(channel.buffer() + offset, piece, MPI_BYTE, rank, neighbour_tag, communicator_.handle(),
                     &channel.requests.emplace_back());
  });
}

void Neighbours::take_received() {
  Channel& channel = *incoming_;
  check_mpi(channel.wait());
  if (channel.on_host.empty()) {
    copy_rows(space_, destination_, channel.on_device.with_cells(destination_.extents.cells));
    space_.fence();
  } else {
    space_.copy_to_device(destination_.address, channel.buffer(), destination_.item_bytes());
  }
}

void Neighbours::send(Rows row) {
  if (has_right_) send_to(communicator_.rank() + 1, row);
}

void Neighbours::start_receive(Rows row) {
  if (has_left_) post_receive(communicator_.rank() - 1, row);
}

void Neighbours::finish_receive() {
  if (has_left_) take_received();
}

void Neighbours::receive_from(int rank, Rows row) {
  post_receive(rank, row);
  take_received();
}

void broadcast_row(const Space& space, Rows row, int root, const Communicator& communicator) {
  if (communicator.size() == 1) return;
  std::vector<double> values;
  if (communicator.rank() == root) values = download(space, row.first(1));
  communicator.broadcast(values, root);
  if (communicator.rank() != root) upload(space, row, values);
}

}  // namespace chronoflux
