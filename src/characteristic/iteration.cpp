#include "characteristic/iteration.hpp"

#include <algorithm>
#include <numeric>

#include "characteristic/cascade.hpp"
#include "characteristic/correction.hpp"

namespace chronoflux {
namespace {

/// A chunk is left alone once its residual is this share of the allowance. The share is small because the
/// residuals that are left add up along the window.
constexpr double converged_share = 1.0 / 16;

/// The tail is relaxed like a chunk, so it has a row wherever they do.
std::int64_t relaxed_rows(const Slab& slab) { return slab.chunks + (slab.tail_steps > 0 ? 1 : 0); }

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
        correction_(model, design, slab, neighbours_, effort),
        points_(space_, "characteristic::points", model.problem().levels(slab.chunks + 1)),
        ends_(space_, "characteristic::ends", model.problem().levels(relaxed_rows(slab))),
        early_(space_, "characteristic::early", model.problem().levels(slab.chunks)),
        changes_(space_, "characteristic::changes", early_.extents),
        samples_(space_, "characteristic::samples",
                 model.problem().levels(relaxed_rows(slab) * design.samples())),
        reports_(space_, "characteristic::reports", {relaxed_rows(slab) + slab.chunks}),
        peak_speeds_(reports_.first(relaxed_rows(slab))),
        residuals_(model, slab.chunks) {}

  void guess(Rows window_start, double start_time, bool given) override {
    start_time_ = start_time;
    first_stale_ = 0;
    if (given) return;
    const Phase phase(effort_.timers, "guess");
    copy_rows(space_, points_.first(1), window_start);
    cascade_.guess(points_, window_start, start_time, {early_, changes_}, effort_.steps);
  }

  double relax() override {
    {
      const Phase phase(effort_.timers, "relaxation");
      neighbours_.start_receive(points_);
      neighbours_.send(points_.from(slab_.chunks));
      neighbours_.finish_receive();
      step_stale_chunks();
    }
    const Phase phase(effort_.timers, "residual");
    residuals_.measure(ends_, points_.from(1), std::max<std::int64_t>(0, first_stale_ - 1));
    const std::vector<double> reports = download(space_, reports_);
    const auto rounds = reports.begin() + peak_speeds_.items();
    if (limited_.size() > 0) {
      effort_.steps.parallel(charge::limiting * std::accumulate(rounds + limited_.first, reports.end(), 0.0),
                             charge::limiting * *std::max_element(rounds + limited_.first, reports.end()));
      limited_ = {};
    }
    return *std::max_element(reports.begin(), rounds);
  }

  void correct(const Allowance& allowance) override {
    const bool from_left = neighbours_.receive_flag();
    const Range chunks{from_left ? 0 : first_unconverged(allowance), slab_.chunks};
    const bool moves = chunks.size() > 0;
    neighbours_.send_flag(moves);
    if (moves && chunks.first < first_stale_) {
      // Its samples were used up.
      const Phase phase(effort_.timers, "relaxation");
      first_stale_ = chunks.first;
      step_stale_chunks();
    }
    first_stale_ = moves ? chunks.first + (from_left ? 0 : 1) : relaxed_rows(slab_);
    if (!moves) return;

    complete_samples(chunks);
    Relaxed relaxed;
    relaxed.points = points_;
    relaxed.early = early_;
    relaxed.ends = ends_;
    relaxed.samples = samples_;
    relaxed.peak_speeds = peak_speeds_;
    relaxed.limiter_rounds = reports_.from(peak_speeds_.items());
    limited_ = chunks;
    correction_.solve(changes_, relaxed, chunks.first, from_left);

    const Phase phase(effort_.timers, "relaxation");
    Batch settling = batch_from_step(design_.early_steps());
    settling.from = early_;
    settling.correction = changes_;
    settling.to = points_.from(1);
    settling.clock.steps = design_.settling_steps;
    stepper_->advance(settling.part(chunks));
  }

  Rows points() const override { return points_; }
  Rows end_state() const override { return ends_.item(relaxed_rows(slab_) - 1); }
  const Residuals& residuals() const override { return residuals_; }

 private:
  /// An item for each chunk and the tail, which starts so many steps into it.
  Batch batch_from_step(std::int64_t step) const {
    Batch batch;
    batch.items = relaxed_rows(slab_);
    batch.clock.time = start_time_ + static_cast<double>(slab_.step_of(0) + step) * design_.fine.step_size();
    batch.interval = static_cast<double>(design_.chunk_steps) * design_.fine.step_size();
    return batch;
  }

  /// Adds each chunk's two ends to what relaxation kept, and takes the state that will be corrected from
  /// there.
  void complete_samples(Range chunks) {
    const Phase phase(effort_.timers, "restriction");
    const auto sample = [&](std::int64_t index) {
      return samples_.from(index).every(design_.samples()).part(chunks);
    };
    copy_rows(space_, sample(0), points_.part(chunks));
    if (design_.chunk_steps % design_.sample_every != 0)
      copy_rows(space_, sample(design_.samples() - 1), ends_.part(chunks));
    copy_rows(space_, early_.part(chunks),
              sample((design_.early_steps() + design_.sample_every - 1) / design_.sample_every));
  }

  std::int64_t first_unconverged(const Allowance& allowance) const {
    std::int64_t chunk = 0;
    // The allowance follows the iterate's range. A chunk that was left is taken up again only if it must be.
    while (chunk < slab_.chunks &&
           allowance.excess(residuals_.of_chunk(chunk)) <= (chunk < first_stale_ ? 1 : converged_share))
      ++chunk;
    return chunk;
  }

  void step_stale_chunks() {
    const Range stale{first_stale_, relaxed_rows(slab_)};
    if (stale.size() == 0) return;
    set_to_zero(space_, peak_speeds_.part(stale));
    Batch batch = batch_from_step(0);
    batch.from = points_;
    batch.to = ends_;
    batch.clock.steps = first_stale_ < slab_.chunks ? design_.chunk_steps : slab_.tail_steps;
    if (slab_.tail_steps > 0) batch.last_steps = slab_.tail_steps;
    batch.samples = {samples_.from(1), design_.samples()};
    batch.sample_every = design_.sample_every;
    batch.peak_speeds = peak_speeds_;
    stepper_->advance(batch.part(stale));
    effort_.steps.parallel(static_cast<double>(slab_.steps() - first_stale_ * design_.chunk_steps),
                           static_cast<double>(batch.clock.steps));
  }

  Design design_;
  Slab slab_;
  Space space_;
  Effort& effort_;
  Neighbours neighbours_;
  std::unique_ptr<Stepper> stepper_;
  Cascade cascade_;
  Correction correction_;
  RowArray points_;
  RowArray ends_;
  RowArray early_;
  RowArray changes_;
  RowArray samples_;
  DeviceArray<double> reports_;  ///< The peak speeds and the limiter's rounds, which share one download.
  Block<double> peak_speeds_;
  Range limited_;  ///< The chunks whose rounds are still to be counted.
  double start_time_ = 0;
  Residuals residuals_;
  std::int64_t first_stale_ = 0;  ///< The chunks from here on start from a state that has changed.
};

}  // namespace

std::unique_ptr<Iteration> make_characteristic_iteration(const Model& model, const Design& design,
                                                         const Slab& slab, const Communicator& communicator,
                                                         Effort& effort) {
  return std::make_unique<CharacteristicIteration>(model, design, slab, communicator, effort);
}

std::int64_t characteristic_iteration_bytes(const Model& model, const Design& design, const Slab& slab) {
  const std::int64_t rows = 3 * slab.chunks + 1 + relaxed_rows(slab) * (1 + design.samples());
  return rows * model.level_bytes() + model.stepper_bytes(design.fine) +
         Residuals::bytes(model, slab.chunks) + Cascade::bytes(model, design, slab) +
         Correction::bytes(model, design, slab);
}

}  // namespace chronoflux
