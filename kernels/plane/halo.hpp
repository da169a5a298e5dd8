#pragma once

#include "kernels/interface/device_array.hpp"
#include "kernels/interface/problem.hpp"
#include "kernels/plane/band.hpp"

namespace chronoflux {

/// Fetches the nearest lines of the neighbouring bands. All calls are collective among the problem's peers.
class Halo {
 public:
  Halo(Space space, const Problem& problem, const BandedGrid& grid, int depth);

  /// The result's `below` and `above` hold their values from `finish` until the next start.
  BandRows start(Rows own);
  /// Does nothing if no exchange is under way.
  void finish();
  bool is_under_way() const { return is_under_way_; }

  BandRows fetch(Rows own) {
    const BandRows rows = start(own);
    finish();
    return rows;
  }

 private:
  Space space_;
  const Peers& peers_;
  bool periodic_;
  BandedGrid grid_;
  int depth_;
  DeviceArray<std::byte> buffers_;
  bool is_under_way_ = false;
};

}  // namespace chronoflux
