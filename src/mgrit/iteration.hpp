#pragma once

#include <cstdint>
#include <vector>

#include "kernels/interface/block.hpp"
#include "mgrit/allowance.hpp"
#include "mgrit/effort.hpp"
#include "mgrit/slab.hpp"

namespace chronoflux {

/// One time-parallel method on this rank's slab of a window. Its unknowns are the C-points of level 0, which
/// start the chunks. Only ranks with a slab that is not empty have one, and they call each function together.
/// The order is `guess`, `relax`, and then `correct`, `relax` for each iteration.
class Iteration {
 public:
  virtual ~Iteration() = default;

  /// Sets iterate 0 from the state at the start of the window, which every rank has in the kernels' memory.
  /// With `given`, the caller has already filled all rows of `points()`, and they are the guess.
  virtual void guess(Rows window_start, double start_time, bool given) = 0;
  /// Steps across every chunk and the tail, and returns the fastest wave that it met.
  virtual double relax() = 0;
  /// Turns the relaxed iterate into the next. It may leave alone what is well within the allowance.
  virtual void correct(const Allowance& allowance) = 0;

  /// The slab's `chunks + 1` C-points. After `relax`, row 0 is the left neighbour's last.
  virtual Rows points() const = 0;
  /// After `relax`: the state at the end of the slab, that is, after the tail.
  virtual Rows end_state() const = 0;
  /// After `relax`: those of the whole chunks.
  virtual const Residuals& residuals() const = 0;
};

}  // namespace chronoflux
