#include "characteristic/iteration.hpp"

#include <algorithm>

#include "characteristic/cascade.hpp"
#include "characteristic/correction.hpp"

namespace chronoflux {
namespace {

/// A chunk is left alone once its defect is this share of the allowance. The share is small because the
/// defects that are left add up along the window.
constexpr double converged_share = 1.0 / 16;

/// The tail is relaxed like a chunk, so it has a row wherever they do.
std::int64_t relaxed_rows(const Slab& slab) { return slab.chunks + (slab.tail_steps > 0 ? 1 : 0); }

class CharacteristicIteration final : public Iteration {
 public:
  CharacteristicIteration(const Model& model, const Design& design, const Slab& slab,
                          const Communicator& communicator, Effort& effort)
      : design_(design),
        slab_(slab),
        width_(model.problem().width()),
        effort_(effort),
        neighbours_(communicator, slab.working_ranks, face_width(model.problem().line())),
        stepper_(model.make_stepper(design.fine)),
        cascade_(model, design, slab, *stepper_),
        correction_(model, design, slab, neighbours_, effort),
        points_("characteristic::points", {slab.chunks + 1, width_}),
        ends_("characteristic::ends", {relaxed_rows(slab), width_}),
        early_("characteristic::early", {slab.chunks, width_}),
        changes_("characteristic::changes", {slab.chunks, width_}),
        samples_("characteristic::samples", {relaxed_rows(slab) * design.samples(), width_}),
        peak_speeds_("characteristic::peak_speeds", std::vector<double>(relaxed_rows(slab), 0.0)),
        signals_("characteristic::signals", std::vector<double>{0, 1, 0}),
        defects_(model.problem(), slab.chunks) {}

  void guess(Rows window_start, bool given) override {
    first_stale_ = 0;
    if (given) return;
    const Phase phase(effort_.seconds, "guess");
    copy_rows(points_.rows(), window_start, {1, width_});
    cascade_.guess(points_.rows(), window_start, {early_.rows(), changes_.rows()}, effort_.steps);
  }

  double relax() override {
    {
      const Phase phase(effort_.seconds, "relaxation");
      neighbours_.start_receive(points_[0], width_);
      neighbours_.send(points_[slab_.chunks], width_);
      neighbours_.finish_receive();
      step_stale_chunks();
    }
    const Phase phase(effort_.seconds, "residual");
    const std::int64_t first = std::max<std::int64_t>(0, first_stale_ - 1);
    defects_.measure(ends_.rows(), points_.from(1), first, slab_.chunks);
    return largest_magnitude(peak_speeds_.data(), peak_speeds_.size());
  }

  void correct(const Allowance& allowance) override {
    const bool from_left = receive_signal();
    const std::int64_t first = from_left ? 0 : first_unconverged(allowance);
    const bool moves = first < slab_.chunks;
    neighbours_.send(signals_.data() + (moves ? 1 : 0), 1);
    if (moves && first < first_stale_) {
      // Its samples were used up.
      const Phase phase(effort_.seconds, "relaxation");
      first_stale_ = first;
      step_stale_chunks();
    }
    first_stale_ = moves ? first + (from_left ? 0 : 1) : relaxed_rows(slab_);
    if (!moves) return;

    const Extent active{slab_.chunks - first, width_};
    const std::int64_t samples = design_.samples();
    const auto sample = [&](std::int64_t index) {
      return samples_.from(first * samples + index).every(samples);
    };
    {
      const Phase phase(effort_.seconds, "restriction");
      copy_rows(sample(0), points_.from(first), active);
      if (design_.chunk_steps % design_.sample_every != 0)
        copy_rows(sample(samples - 1), ends_.from(first), active);
      const std::int64_t early = (design_.early_steps() + design_.sample_every - 1) / design_.sample_every;
      copy_rows(early_.from(first), sample(early), active);
    }
    correction_.solve(
        changes_.rows(),
        {points_.rows(), early_.rows(), ends_.rows(), samples_.rows(), {peak_speeds_.data(), 1}}, first,
        from_left);

    const Phase phase(effort_.seconds, "relaxation");
    Advance settling;
    settling.from = early_.from(first);
    settling.nudge = changes_.from(first);
    settling.to = points_.from(first + 1);
    settling.chunks = active.rows;
    settling.steps = design_.settling_steps;
    stepper_->advance(settling);
  }

  Rows points() const override { return points_.rows(); }
  Rows end_state() const override { return ends_.from(relaxed_rows(slab_) - 1); }
  const Defects& defects() const override { return defects_; }

 private:
  /// Whether any chunk before the slab is being corrected.
  bool receive_signal() {
    if (!neighbours_.has_left()) return false;
    double signal = 0;
    neighbours_.receive(signals_.data() + 2, 1);
    copy_to_host(&signal, signals_.data() + 2, sizeof signal);
    return signal != 0;
  }

  std::int64_t first_unconverged(const Allowance& allowance) const {
    const double limit = design_.skips_converged ? converged_share : 0;
    std::int64_t chunk = 0;
    // The allowance follows the iterate's range. A chunk that was left is taken up again only if it must be.
    while (chunk < slab_.chunks &&
           allowance.excess(defects_.of_chunk(chunk)) <= (chunk < first_stale_ ? 1 : limit))
      ++chunk;
    return chunk;
  }

  void step_stale_chunks() {
    const std::int64_t count = relaxed_rows(slab_) - first_stale_;
    if (count == 0) return;
    const Rows peaks{peak_speeds_.data() + first_stale_, count};
    copy_rows({peaks.data, 1}, {signals_.data(), 0}, {count, 1});
    Advance batch;
    batch.from = points_.from(first_stale_);
    batch.to = ends_.from(first_stale_);
    batch.chunks = count;
    batch.steps = first_stale_ < slab_.chunks ? design_.chunk_steps : slab_.tail_steps;
    if (slab_.tail_steps > 0) batch.last_steps = slab_.tail_steps;
    batch.trail = {samples_.from(first_stale_ * design_.samples() + 1), design_.samples()};
    batch.trail_every = design_.sample_every;
    batch.chunk_peaks = peaks.data;
    stepper_->advance(batch);
    effort_.steps.parallel(static_cast<double>(slab_.steps() - first_stale_ * design_.chunk_steps),
                           static_cast<double>(batch.steps));
  }

  Design design_;
  Slab slab_;
  std::int64_t width_;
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
  DeviceArray<double> peak_speeds_;
  DeviceArray<double> signals_;  ///< No, yes, and the one received.
  Defects defects_;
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
  return rows * model.problem().width() * std::int64_t{sizeof(double)} + model.stepper_bytes(design.fine) +
         Defects::bytes(model.problem(), slab.chunks) + Cascade::bytes(model, design, slab) +
         Correction::bytes(model, design, slab);
}

}  // namespace chronoflux
