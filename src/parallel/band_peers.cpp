#include "parallel/band_peers.hpp"

#include <optional>
#include <vector>

#include "kernels/interface/runtime.hpp"
#include "parallel/mpi_calls.hpp"
#include "parallel/neighbours.hpp"

namespace chronoflux {
namespace {

class BandPeers final : public Peers {
 public:
  explicit BandPeers(const Communicator& ranks) : ranks_(ranks) {}

  int rank() const override { return ranks_.rank(); }
  int size() const override { return ranks_.size(); }
  void together(const std::function<void()>& work) const override { ranks_.together(work); }
  void sum(double* values, std::int64_t count) const override { ranks_.sum(values, count); }
  void max(double* values, int count) const override { ranks_.max(values, count); }

  void start_exchange(const Space& space, const std::byte* outgoing, std::byte* incoming, std::int64_t bytes,
                      bool periodic) const override {
    if (!is_direct_) is_direct_ = mpi_takes_kernel_memory(space) || back_end(space).device_bytes == 0;
    destination_ = incoming;
    if (*is_direct_) {
      space.fence();
    } else {
      staged_.resize(4 * bytes);
      space.copy_to_host(staged_.data(), outgoing, 2 * bytes);
      outgoing = staged_.data();
      incoming = staged_.data() + 2 * bytes;
    }
    for (const bool is_above : {false, true}) {
      const int beside = rank() + (is_above ? 1 : -1);
      if (!periodic && (beside < 0 || beside == size())) continue;
      const int other = (beside + size()) % size();
      const std::int64_t start = is_above ? bytes : 0;
      in_pieces(bytes, [&](std::int64_t offset, int piece) {
        check_mpi(MPI_Irecv(incoming + start + offset, piece, MPI_BYTE, other,
                            is_above ? downward_tag : upward_tag, ranks_.handle(),
                            &requests_.emplace_back()));
        return MPI_Isend(outgoing + start + offset, piece, MPI_BYTE, other,
                         is_above ? upward_tag : downward_tag, ranks_.handle(), &requests_.emplace_back());
      });
    }
  }

  void finish_exchange(const Space& space) const override {
    check_mpi(MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE));
    requests_.clear();
    const auto half = static_cast<std::int64_t>(staged_.size() / 2);
    space.copy_to_device(destination_, staged_.data() + half, half);
  }

 private:
  const Communicator& ranks_;
  // Of the exchange that is under way.
  mutable std::optional<bool> is_direct_;
  mutable std::vector<std::byte> staged_;  ///< What goes out, and then what comes in. Empty if it is direct.
  mutable std::vector<MPI_Request> requests_;
  mutable std::byte* destination_ = nullptr;
};

}  // namespace

std::shared_ptr<const Peers> make_peers(const Communicator& in_space) {
  return std::make_shared<const BandPeers>(in_space);
}

}  // namespace chronoflux
