#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <string>

#include "kernels/interface/scheme.hpp"

namespace chronoflux {

/// Where a run's kernels are queued, and in which number type they work. It holds a Kokkos execution space
/// instance for code that includes no Kokkos. Kernels and copies of one space run in the order of their
/// calls.
class Space {
 public:
  struct Instance;

  /// Kokkos's default instance. Starts Kokkos unless it is running.
  Space();
  explicit Space(std::shared_ptr<const Instance> instance) : instance_(std::move(instance)) {}

  const Instance& instance() const { return *instance_; }
  Precision precision() const { return precision_; }
  Space in(Precision precision) const {
    Space other = *this;
    other.precision_ = precision;
    return other;
  }

  /// Waits for all that is queued.
  void fence() const;
  /// Host threads that share an instance must take turns.
  std::unique_lock<std::recursive_mutex> take_turn() const;

  /// Uninitialised memory for kernels, aligned for vector instructions.
  std::shared_ptr<void> allocate(const std::string& label, std::int64_t bytes) const;
  /// Both wait for the copy.
  void copy_to_device(void* device, const void* host, std::int64_t bytes) const;
  void copy_to_host(void* host, const void* device, std::int64_t bytes) const;

 private:
  /// On a GPU an allocation takes as long as several launches, so small arrays are cut from a larger one. It
  /// is freed with the last of them.
  struct Pool {
    std::weak_ptr<void> memory;
    std::int64_t used = 0;
  };

  std::shared_ptr<void> allocate_alone(const std::string& label, std::int64_t bytes) const;

  std::shared_ptr<const Instance> instance_;
  std::shared_ptr<Pool> pool_ = std::make_shared<Pool>();
  Precision precision_ = Precision::fp64;
};

}  // namespace chronoflux
