#include "kernels/interface/device_array.hpp"

namespace chronoflux {
namespace {

template <class Real>
Block<Real> typed(const Rows& rows) {
  return {rows.address, rows.extents, rows.stride, rows.value_bytes};
}

}  // namespace

void upload(const Space& space, const Rows& device, const std::vector<double>& host) {
  if (device.value_bytes == sizeof(double)) return upload(space, typed<double>(device), host);
  upload(space, typed<float>(device), std::vector<float>(host.begin(), host.end()));
}

std::vector<double> download(const Space& space, const Rows& device) {
  if (device.value_bytes == sizeof(double)) return download(space, typed<double>(device));
  const std::vector<float> values = download(space, typed<float>(device));
  return {values.begin(), values.end()};
}

RowArray upload_row(const Space& space, const std::string& label, const std::vector<double>& values,
                    int variables) {
  RowArray row(space, label,
               {values.empty() ? 0 : 1, variables, static_cast<int>(values.size() / variables)});
  upload(space, row, values);
  return row;
}

}  // namespace chronoflux
