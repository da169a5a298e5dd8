#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "kernels/interface/space.hpp"

namespace chronoflux {

/// The ranks that share each time level of a plane, from the bottom up. This one is a single rank. All calls
/// but the first two are collective.
class Peers {
 public:
  virtual ~Peers() = default;

  virtual int rank() const { return 0; }
  virtual int size() const { return 1; }

  /// If `work` throws on one rank, all throw.
  virtual void together(const std::function<void()>& work) const { work(); }
  virtual void sum(double* /*values*/, std::int64_t /*count*/) const {}
  virtual void max(double* /*values*/, int /*count*/) const {}

  /// Both buffers are in the kernels' memory, and hold `bytes` for the rank below and then as many for the
  /// one above. Kernels may run until the exchange is finished, if they leave the buffers alone.
  virtual void start_exchange(const Space& /*space*/, const std::byte* /*outgoing*/, std::byte* /*incoming*/,
                              std::int64_t /*bytes*/, bool /*periodic*/) const {}
  virtual void finish_exchange(const Space& /*space*/) const {}
};

}  // namespace chronoflux
