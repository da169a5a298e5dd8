#include "kernels/interface/space.hpp"

#include <sys/mman.h>

#include <map>

#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

template <class Byte>
using HostBytes =
    Kokkos::View<Byte*, Kokkos::LayoutRight, Kokkos::HostSpace, Kokkos::MemoryTraits<Kokkos::Unmanaged>>;

/// MGRIT reads each row of a large array once in a while, and with small pages misses the address cache on
/// all.
void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  if (std::align(huge_page, huge_page, memory, bytes) != nullptr)
    madvise(memory, bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

}  // namespace

Space::Space() {
  start_kernels();
  instance_ = std::make_shared<const Instance>();
}

void Space::fence() const { instance_->execution.fence(); }

std::unique_lock<std::recursive_mutex> Space::take_turn() const {
  static std::mutex lookup;
  static std::map<std::uint32_t, std::recursive_mutex> turns;
  std::unique_lock<std::mutex> looking(lookup);
  std::recursive_mutex& turn = turns[instance_number(instance_->execution)];
  looking.unlock();
  return std::unique_lock<std::recursive_mutex>(turn);
}

std::shared_ptr<void> Space::allocate(const std::string& label, std::int64_t bytes) const {
  constexpr std::int64_t pool_bytes = std::int64_t{32} << 20;
  constexpr std::int64_t alignment = 256;
  if (bytes == 0) return nullptr;
  if (on_host || launch_overrides().separate_arrays || bytes > pool_bytes / 4)
    return allocate_alone(label, bytes);
  std::shared_ptr<void> memory = pool_->memory.lock();
  if (!memory || pool_->used + bytes > pool_bytes) {
    memory = allocate_alone("pool", pool_bytes);
    *pool_ = {memory, 0};
  }
  std::byte* const start = static_cast<std::byte*>(memory.get()) + pool_->used;
  pool_->used += (bytes + alignment - 1) / alignment * alignment;
  return {memory, start};
}

std::shared_ptr<void> Space::allocate_alone(const std::string& label, std::int64_t bytes) const {
  std::shared_ptr<void> memory(Kokkos::kokkos_malloc<Memory>("chronoflux::" + label, bytes),
                               [instance = instance_](void* values) {
                                 // Queued kernels may still use it.
                                 instance->execution.fence();
                                 Kokkos::kokkos_free<Memory>(values);
                               });
  if (on_host) prefer_huge_pages(memory.get(), bytes);
  constexpr unsigned char nan_byte = 0xff;
  if (launch_overrides().poison) {
    Kokkos::deep_copy(instance_->execution,
                      DeviceView<unsigned char*>(static_cast<unsigned char*>(memory.get()), bytes), nan_byte);
  }
  return memory;
}

void Space::copy_to_device(void* device, const void* host, std::int64_t bytes) const {
  if (bytes == 0) return;
  Kokkos::deep_copy(instance_->execution,
                    DeviceView<unsigned char*>(static_cast<unsigned char*>(device), bytes),
                    HostBytes<const unsigned char>(static_cast<const unsigned char*>(host), bytes));
  fence();
}

void Space::copy_to_host(void* host, const void* device, std::int64_t bytes) const {
  if (bytes == 0) return;
  Kokkos::deep_copy(instance_->execution, HostBytes<unsigned char>(static_cast<unsigned char*>(host), bytes),
                    DeviceView<const unsigned char*>(static_cast<const unsigned char*>(device), bytes));
  fence();
}

}  // namespace chronoflux
