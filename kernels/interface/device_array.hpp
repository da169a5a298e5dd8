#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "kernels/interface/rows.hpp"

namespace chronoflux {

/// Uninitialised memory for kernels, aligned for vector instructions.
std::shared_ptr<void> allocate_on_device(const std::string& label, std::int64_t bytes);
/// Both wait for launched kernels and for the copy.
void copy_to_device(void* device, const void* host, std::int64_t bytes);
void copy_to_host(void* host, const void* device, std::int64_t bytes);

template <class T>
void upload(T* device, const std::vector<T>& host) {
  copy_to_device(device, host.data(), static_cast<std::int64_t>(host.size() * sizeof(T)));
}

template <class T>
std::vector<T> download(const T* device, std::int64_t count) {
  std::vector<T> host(static_cast<std::size_t>(count));
  copy_to_host(host.data(), device, count * static_cast<std::int64_t>(sizeof(T)));
  return host;
}

/// Owns values in the kernels' memory. Copies share them.
template <class T>
class DeviceArray {
 public:
  DeviceArray() = default;
  DeviceArray(const std::string& label, std::int64_t size)
      : memory_(allocate_on_device(label, size * static_cast<std::int64_t>(sizeof(T)))), size_(size) {}
  DeviceArray(const std::string& label, const std::vector<T>& values)
      : DeviceArray(label, static_cast<std::int64_t>(values.size())) {
    upload(data(), values);
  }

  T* data() const { return static_cast<T*>(memory_.get()); }
  std::int64_t size() const { return size_; }

 private:
  std::shared_ptr<void> memory_;
  std::int64_t size_ = 0;
};

/// Owns contiguous rows.
class RowArray {
 public:
  RowArray() = default;
  RowArray(const std::string& label, Extent extent)
      : values_(label, extent.rows * extent.width), width_(extent.width) {}

  Rows rows() const { return {values_.data(), width_}; }
  Rows from(std::int64_t row) const { return rows().from(row); }
  double* operator[](std::int64_t row) const { return from(row).data; }

 private:
  DeviceArray<double> values_;
  std::int64_t width_ = 0;
};

}  // namespace chronoflux
