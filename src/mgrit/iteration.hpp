#pragma once

#include <cstdint>
#include <vector>

#include "kernels/interface/block.hpp"
#include "mgrit/allowance.hpp"
#include "mgrit/effort.hpp"
#include "mgrit/slab.hpp"

namespace chronoflux {

/// The states that relaxation has kept of a slab: those at steps 0, `every`, 2 `every`, ... of each chunk and
/// of the tail.
struct KeptStates {
  Rows rows;
  std::int64_t per_chunk = 1;
  std::int64_t every = 1;

  struct Place {
    std::int64_t row;
    std::int64_t step;  ///< Of the window.
  };

  Place last_before(std::int64_t step, const Slab& slab) const {
    const std::int64_t chunk = step / slab.chunk_steps - slab.first_chunk;
    const std::int64_t sample = step % slab.chunk_steps / every;
    return {chunk * per_chunk + sample, slab.step_of(chunk) + sample * every};
  }
};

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
  /// The window's first chunk that this slab would have corrected. Those before are well within the
  /// allowance.
  virtual std::int64_t first_unconverged(const Allowance& /*allowance*/) const { return 0; }
  /// Turns the relaxed iterate into the next. `first` is the least `first_unconverged` of all ranks.
  virtual void correct(std::int64_t first) = 0;

  /// The slab's `chunks + 1` C-points. After `relax`, row 0 is the left neighbour's last.
  virtual Rows points() const = 0;
  /// After `relax`, and until the next `correct`.
  virtual KeptStates kept_states() = 0;
  /// After `relax`: the state at the end of the slab, that is, after the tail.
  virtual Rows end_state() const = 0;
  /// After `relax`: those of the whole chunks.
  virtual const Residuals& residuals() const = 0;
};

}  // namespace chronoflux
