#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#include "kernels/interface/block.hpp"
#include "kernels/interface/space.hpp"

namespace chronoflux {

// Copies between the host and all of a block, whose items must follow each other without gaps. They wait.

template <class T>
void upload(const Space& space, const Block<T>& device, const std::vector<T>& host) {
  space.copy_to_device(device.address, host.data(), static_cast<std::int64_t>(host.size() * sizeof(T)));
}

template <class T>
std::vector<T> download(const Space& space, const Block<T>& device) {
  std::vector<T> host(static_cast<std::size_t>(device.items() * device.extents.width()));
  space.copy_to_host(host.data(), device.address, device.items() * device.item_bytes());
  return host;
}

/// The host has doubles, whatever the rows have.
void upload(const Space& space, const Rows& device, const std::vector<double>& host);
std::vector<double> download(const Space& space, const Rows& device);

/// A block that owns its values. Copies share them.
template <class T>
class DeviceArray : public Block<T> {
 public:
  DeviceArray() = default;
  DeviceArray(const Space& space, const std::string& label, Extents shape) {
    if constexpr (std::is_same_v<T, AnyReal>) {
      this->value_bytes = bytes_of(space.precision());
    } else {
      this->value_bytes = sizeof(T);
    }
    this->extents = shape;
    this->stride = shape.width();
    memory_ = space.allocate(label, shape.items * this->item_bytes());
    this->address = static_cast<std::byte*>(memory_.get());
  }

 private:
  std::shared_ptr<void> memory_;
};

using RowArray = DeviceArray<AnyReal>;

/// An array with one of the values for each item.
template <class T>
DeviceArray<T> upload_items(const Space& space, const std::string& label, const std::vector<T>& values) {
  DeviceArray<T> array(space, label, {static_cast<std::int64_t>(values.size())});
  upload<T>(space, array, values);
  return array;
}

/// One row, which holds so many variables; none for no values.
RowArray upload_row(const Space& space, const std::string& label, const std::vector<double>& values,
                    int variables = 1);

}  // namespace chronoflux
