#pragma once

#include <vector>

#include "case/case.hpp"
#include "mgrit/charges.hpp"
#include "mgrit/iteration.hpp"
#include "mgrit/level.hpp"

namespace chronoflux {

/// What one step of a level costs, in fine steps on the same grid.
double step_charge(const Problem& problem, const Scheme& fine, const StepperSettings& level);

/// MGRIT with the full approximation scheme, the paper's (38), on two or more levels.
class FasIteration final : public Iteration {
 public:
  /// Each level's span divides the next one's.
  FasIteration(const Model& model, const std::vector<StepperSettings>& levels, const SolverSettings& solver,
               const Slab& slab, const Communicator& communicator, Effort& effort);

  static std::int64_t bytes(const Model& model, const std::vector<StepperSettings>& levels, const Slab& slab);

  void guess(Rows window_start, double start_time, bool given) override;
  double relax() override;
  void correct(std::int64_t first) override;
  Rows points() const override { return levels_[0].c_points(); }
  KeptStates kept_states() override { return {points(), 1, slab_.chunk_steps}; }
  Rows end_state() const override { return propagated(0).item(levels_[0].chunks + 1); }
  const Residuals& residuals() const override { return residuals_; }

 private:
  using Index = std::size_t;

  /// A guess solves the coarse levels' own equations, with g = 0.
  enum class Purpose { guess, cycle };

  Index coarsest() const { return levels_.size() - 1; }
  bool coarsens_space(Index l) const { return levels_[l + 1].cells != levels_[l].cells; }
  void remap(Rows to, Rows from) const;
  /// Row i holds Φ(u[mi - 1]) + g[mi]. As a rule these rows are the next level's nodes, and so its guess.
  Rows propagated(Index l) const;

  void v_cycle(Index l);
  void f_cycle();
  void propagate(Index l);
  void propagate_without_relaxing(Index l);
  void relax_c_points(Index l);
  void restrict_from(Index l);
  void solve_coarsest(Purpose purpose);
  void interpolate_to(Index l, Purpose purpose);
  void correct_finer_grid(Index l, Purpose purpose);
  void relax_f_points(Index l, Purpose purpose);

  const Problem& problem_;
  const Space& space_;
  const SolverSettings& solver_;
  Effort& effort_;
  Slab slab_;
  Charges charges_;
  Neighbours neighbours_;
  std::vector<Level> levels_;
  Residuals residuals_;
};

}  // namespace chronoflux
