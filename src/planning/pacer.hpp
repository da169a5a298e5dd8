#pragma once

#include <optional>

#include "planning/time_grid.hpp"

namespace chronoflux {

/// Chooses one state's steps, a block at a time, and judges each block. It launches nothing, so the blocks of
/// many states can be taken together.
class Pacer {
 public:
  virtual ~Pacer() = default;
  virtual bool is_done() const = 0;
  virtual Clock next_block() const = 0;
  /// Where a time that is still to come falls, with steps counted from that block's start; empty if after it.
  virtual std::optional<Frame> frame_in_block(double /*time*/) const { return std::nullopt; }
  /// Takes the fastest wave that the block met, and what its last state is like. True if the block stands;
  /// otherwise the next starts where it did.
  virtual bool conclude(double peak_speed, const Inspection& end) = 0;
};

}  // namespace chronoflux
