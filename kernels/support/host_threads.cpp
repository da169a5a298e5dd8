#include "kernels/interface/host_threads.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "kernels/interface/runtime.hpp"
#include "kernels/support/portability.hpp"

namespace chronoflux {

void for_host_items(std::int64_t items, const std::function<void(std::int64_t)>& work) {
  std::atomic<std::int64_t> next{0};
  std::mutex failing;
  std::exception_ptr failure;
  const auto take_items = [&](int /*thread*/) {
    try {
      for (std::int64_t item = next++; item < items; item = next++) work(item);
    } catch (...) {
      const std::lock_guard<std::mutex> lock(failing);
      failure = std::current_exception();
    }
  };
#ifdef CHRONOFLUX_ON_GPU
  // Kokkos then has one thread on the host. More than these would wait for the disk.
  const std::int64_t threads =
      std::min<std::int64_t>({8, items, static_cast<std::int64_t>(usable_processors().size())});
  std::vector<std::thread> helpers;
  for (int k = 1; k < threads; ++k) helpers.emplace_back(take_items, 0);
  take_items(0);
  for (std::thread& helper : helpers) helper.join();
#else
  Kokkos::parallel_for("chronoflux::host_items",
                       Kokkos::RangePolicy<Execution>(0, Execution().concurrency()).set_chunk_size(1),
                       take_items);
  Execution().fence();
#endif
  if (failure) std::rethrow_exception(failure);
}

}  // namespace chronoflux
