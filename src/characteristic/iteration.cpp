#include "characteristic/iteration.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "characteristic/cascade.hpp"
#include "characteristic/chunks.hpp"

namespace chronoflux {
namespace {

/// A chunk is left alone once its residual is this share of the allowance. The share is small because the
/// residuals that are left add up along the window.
constexpr double converged_share = 1.0 / 16;

/// The same chunks with the steps of a nested grid, which has no tail.
Slab slab_on(const Design& grid, Slab slab) {
  slab.chunk_steps = grid.chunk_steps;
  slab.tail_steps = 0;
  return slab;
}

/// The time levels of a slab's `ChunkRows`.
std::int64_t chunk_levels(const Design& design, const Slab& slab) {
  return 3 * slab.chunks + 1 + slab.relaxed_chunks() + (slab.relaxed_chunks() + 1) * design.samples();
}

class CharacteristicIteration final : public Iteration {
 public:
  CharacteristicIteration(const Model& model, const Design& design, const Slab& slab,
                          const Communicator& communicator, Effort& effort)
      : design_(design),
        slab_(slab),
        space_(model.space()),
        effort_(effort),
        neighbours_(space_, communicator, slab.working_ranks, face_extents(model.problem().line(), 1)),
        stepper_(model.make_stepper(design.fine)),
        cascade_(model, design, slab, *stepper_),
        levels_(space_, "characteristic::levels", model.problem().levels(chunk_levels(design, slab))),
        reports_(space_, "characteristic::reports", {slab.relaxed_chunks() + slab.chunks}),
        residuals_(model, slab.chunks, design.with_local_means) {
    std::int64_t taken = 0;
    const auto take = [&](std::int64_t count) {
      return levels_.from(std::exchange(taken, taken + count)).first(count);
    };
    rows_.points = take(slab.chunks + 1);
    rows_.ends = take(slab.relaxed_chunks());
    rows_.early = take(slab.chunks);
    rows_.changes = take(slab.chunks);
    rows_.samples = take(slab.relaxed_chunks() * design.samples());
    rows_.spare = take(design.samples());
    rows_.peak_speeds = reports_.first(slab.relaxed_chunks());
    rows_.limiter_rounds = reports_.from(slab.relaxed_chunks());
    grids_.push_back(std::make_unique<Chunks>(model, design, slab, rows_, *stepper_, neighbours_, effort));
    for (int level = 1; level <= design.nested_grids; ++level) {
      const Design nested = nested_design(design, level);
      grids_.push_back(std::make_unique<Chunks>(model, nested, slab_on(nested, slab), rows_,
                                                cascade_.stepper(level), neighbours_, effort));
    }
  }

  void guess(Rows window_start, double start_time, bool given) override {
    grids_[0]->begin(start_time);
    iterations_ = 0;
    if (given) return;
    const Phase phase(effort_.timers, "guess");
    const auto iterate_on = [&](int level, Rows start) {
      if (level > design_.nested_grids) return;
      copy_rows(space_, rows_.points.with_cells(start.extents.cells).first(1), start);
      grids_[level]->begin(start_time);
      for (int iteration = 0; iteration < nested_iterations(design_, level); ++iteration) {
        grids_[level]->relax();
        grids_[level]->correct(iteration, design_.gentle_filter());
      }
    };
    cascade_.guess(rows_.points, window_start, start_time, {rows_.early, rows_.changes}, effort_.steps,
                   iterate_on);
    copy_rows(space_, rows_.points.first(1), window_start);
  }

  double relax() override {
    grids_[0]->relax();
    const Phase phase(effort_.timers, "residual");
    const Range measured{std::max<std::int64_t>(0, grids_[0]->first_stale() - 1), slab_.chunks};
    residuals_.measure(rows_.ends, rows_.points.from(1), measured.first);
    effort_.steps.parallel(design_.charges.norm * static_cast<double>(measured.size()), design_.charges.norm);
    const std::vector<double> reports = download(space_, reports_);
    const auto rounds = reports.begin() + rows_.peak_speeds.items();
    if (limited_.size() > 0) {
      // The correction has counted the first round.
      const double all = std::accumulate(rounds + limited_.first, reports.end(), 0.0);
      effort_.steps.parallel(
          design_.charges.limiting * (all - static_cast<double>(limited_.size())),
          design_.charges.limiting * (*std::max_element(rounds + limited_.first, reports.end()) - 1));
      limited_ = {};
    }
    return *std::max_element(reports.begin(), rounds);
  }

  std::int64_t first_unconverged(const Allowance& allowance) const override {
    // The allowance follows the iterate's range. A chunk that was left is taken up again only if it must be.
    for (std::int64_t chunk = 0; chunk < slab_.chunks; ++chunk) {
      const double allowed = chunk < grids_[0]->first_stale() ? 1 : converged_share;
      if (!(allowance.excess(residuals_.of_chunk(chunk)) <= allowed)) return slab_.first_chunk + chunk;
    }
    return slab_.window_chunks;
  }

  void correct(std::int64_t first) override {
    const bool is_gentle = iterations_++ < design_.gentle_iterations;
    limited_ = grids_[0]->correct(first, is_gentle ? design_.gentle_filter() : design_.filter);
  }

  Rows points() const override { return rows_.points; }
  Rows end_state() const override { return rows_.ends.item(slab_.relaxed_chunks() - 1); }
  const Residuals& residuals() const override { return residuals_; }

  KeptStates kept_states() override {
    copy_rows(space_, rows_.samples.every(design_.samples()), rows_.points);
    return {rows_.samples, design_.samples(), design_.sample_every};
  }

 private:
  Design design_;
  Slab slab_;
  Space space_;
  Effort& effort_;
  Neighbours neighbours_;
  std::unique_ptr<Stepper> stepper_;
  Cascade cascade_;
  RowArray levels_;
  DeviceArray<double> reports_;  ///< The peak speeds and the limiter's rounds, which share one download.
  ChunkRows rows_;
  std::vector<std::unique_ptr<Chunks>> grids_;  ///< The fine one, and then those of the nested guess.
  Residuals residuals_;
  Range limited_;  ///< The chunks whose rounds are still to be counted.
  int iterations_ = 0;
};

}  // namespace

std::unique_ptr<Iteration> make_characteristic_iteration(const Model& model, const Design& design,
                                                         const Slab& slab, const Communicator& communicator,
                                                         Effort& effort) {
  return std::make_unique<CharacteristicIteration>(model, design, slab, communicator, effort);
}

std::int64_t characteristic_iteration_bytes(const Model& model, const Design& design, const Slab& slab) {
  std::int64_t total = chunk_levels(design, slab) * model.level_bytes() + model.stepper_bytes(design.fine) +
                       Residuals::bytes(model, slab.chunks) + Cascade::bytes(model, design, slab);
  for (int level = 0; level <= design.nested_grids; ++level)
    total += Correction::bytes(model, nested_design(design, level), slab);
  return total;
}

}  // namespace chronoflux
