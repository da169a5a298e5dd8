#pragma once

#include "kernels/stepping/batched_stepper.hpp"
#include "kernels/stepping/matched_step.hpp"
#include "kernels/stepping/runge_kutta_step.hpp"
#include "kernels/stepping/tile_place.hpp"

namespace chronoflux {

/// Takes one tile of one item through a round's steps, in the team's workspace.
template <class Law>
struct AdvanceKernel {
  using Real = RealOf<Law>;
  using States = typename Tile<Law>::States;

  Block<Member<Law>> members;
  Rows profiles;  ///< Shaped (member, row, cell).
  StepLaunch part;

  bool next_round() { return part.next_round(); }
  /// A sweep's members grow dearer in order, so threads share them out in turn.
  KOKKOS_FORCEINLINE_FUNCTION bool is_uneven() const { return part.batch.members.exists(); }

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t task, Table<Real> workspace) const {
    const Batch& batch = part.batch;
    // A GPU has no instruction for a division of 64 bits.
    const std::int64_t local_item = part.shape.tiles > 1 ? static_cast<int>(task) / part.shape.tiles : task;
    const std::int64_t item = part.items.first + local_item;
    const Clock clock = clock_of(item);
    const bool starts = part.steps.first == 0;
    if (!starts && clock.steps <= part.steps.first) return;

    const int member_index = batch.members.exists() ? value_of(batch.members, item) : 0;
    const Member<Law>& member = value_of(members, member_index);
    const StepSize<Real> size = step_size(clock, member);
    TilePlace place(part.shape, part.cells, static_cast<int>(task - local_item * part.shape.tiles),
                    member.left == EndKind::periodic);
    Tile<Law> tile(member, {place.cells, 1}, workspace.shifted(row_lead(sizeof(Real))));
    prepare(team, place, tile, size, member_index);
    const std::int64_t source = batch.sources.exists() ? value_of(batch.sources, item) : item;
    load(team, place, tile.state, starts ? level(batch.from, source) : level(part.carried_in, local_item));
    if (starts && batch.correction.exists()) correct(team, place, tile, size, level(batch.correction, item));

    const std::int64_t end = smaller(clock.steps, part.steps.end);
    std::int64_t sample = part.first_sample;
    for (std::int64_t step = part.steps.first; step < end; ++step) {
      if (part.method.matching == Matching::none) {
        runge_kutta_step(team, part.method, tile, size,
                         clock.time + static_cast<double>(step) * size.duration,
                         rows_after(item, step, step + 1 == clock.steps));
        place.narrow_to(tile.along.cells, tile.left == EndKind::cut, tile.right == EndKind::cut);
      } else {
        matched_step(team, part.method, tile, size.ratio);
      }
      if (batch.forcing.rows.exists())
        correct(team, place, tile, size, level(batch.forcing.rows, item * batch.forcing.per_item + step));
      if (batch.samples.rows.exists() && step + 1 == (sample + 1) * batch.sample_every)
        store(team, place, level(batch.samples.rows, item * batch.samples.per_item + sample++), tile.state);
    }

    if (end < clock.steps) {
      store(team, place, level(part.carried_out, local_item), tile.state);
    } else if (batch.subtract_from.exists()) {
      place.for_owned(
          team, [to = level(batch.to, item), whole = level(batch.subtract_from, item), state = tile.state](
                    int i, int cell) { to.store(cell, whole(cell) - state(i)); });
    } else if (batch.to.exists()) {
      store(team, place, level(batch.to, item), tile.state);
    }
    // A short step to an output time must not sway the choice of the run's own steps.
    if (part.method.measures_speed && clock.step_share == 1) report_peak_speed(team, place, tile, item);
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION static States level(const Rows& rows, std::int64_t item) {
    return item_as<Real>(rows, item);
  }

  KOKKOS_FORCEINLINE_FUNCTION Clock clock_of(std::int64_t item) const {
    const Batch& batch = part.batch;
    Clock clock = batch.clock;
    if (batch.clocks.exists()) {
      clock = value_of(batch.clocks, item);
      clock.time += batch.clock.time;
    } else {
      clock.time += static_cast<double>(item) * batch.interval;
      if (batch.last_steps >= 0 && item == batch.items - 1) clock.steps = batch.last_steps;
    }
    if (clock.step_size == 0) clock.step_size = part.step_size;
    return clock;
  }

  KOKKOS_FORCEINLINE_FUNCTION static StepSize<Real> step_size(const Clock& clock, const Member<Law>& member) {
    const auto whole = static_cast<Real>(clock.step_size / member.cell_width);
    return {clock.step_share * clock.step_size, static_cast<Real>(clock.step_share) * whole, 1 / whole,
            member.fine_share * whole};
  }

  KOKKOS_FORCEINLINE_FUNCTION Lookahead rows_after(std::int64_t item, std::int64_t step, bool last) const {
    const Batch& batch = part.batch;
    Lookahead ahead;
    if (host_vector_width == 1 || part.shape.tiles > 1) return ahead;
    const auto row = [](const Rows& rows, std::int64_t index) {
      return reinterpret_cast<const std::byte*>(item_as<Real>(rows, index).zero);
    };
    ahead.bytes_per_stage = part.bytes_per_stage;
    ahead.operand = row(batch.forcing.rows, item * batch.forcing.per_item + step);
    if (batch.sample_every == 1) ahead.output = row(batch.samples.rows, item * batch.samples.per_item + step);
    if (!last) return ahead;
    if (item + 1 < batch.items && !batch.sources.exists()) ahead.input = row(batch.from, item + 1);
    if (ahead.operand == nullptr) ahead.operand = row(batch.subtract_from, item);
    if (ahead.output == nullptr) ahead.output = row(batch.to, item);
    return ahead;
  }

  KOKKOS_FORCEINLINE_FUNCTION void prepare(const Team<Real>& team, const TilePlace& place, Tile<Law>& tile,
                                           const StepSize<Real>& size, int member_index) const {
    const bool wraps = tile.left == EndKind::periodic && part.shape.tiles > 1;
    if (wraps || place.first > 0) tile.left = EndKind::cut;
    if (wraps || place.first + place.cells < part.cells) tile.right = EndKind::cut;
    if (part.method.measures_speed)
      team.for_padded_cells(tile.along.bordered(), [peaks = tile.peak_speeds()](int k) { peaks[k] = 0; });
    TermsOf<Law>::for_active(tile.terms, [&](auto& term, TermRows first) {
      const TermSite<Tile<Law>> site{{team, part.method, tile, tile.state, size, 0}, first.workspace};
      for (int row = 0; row < term.profile_rows; ++row) {
        place.for_all(
            team, part.cells,
            [own = site.row(row), all = item_as<Real>(profiles, member_index)[first.profiles + row]](
                int i, int cell) { own[i] = all[cell]; });
        fill_scalar_ghosts(team, tile, site.row(row), most_ghosts);
      }
      term.prepare(site);
    });
  }

  KOKKOS_FORCEINLINE_FUNCTION void load(const Team<Real>& team, const TilePlace& place, const States& to,
                                        const States& from) const {
    place.for_all(team, part.cells, [=](int i, int cell) { to.store(i, from(cell)); });
  }

  KOKKOS_FORCEINLINE_FUNCTION static void store(const Team<Real>& team, const TilePlace& place,
                                                const States& to, const States& from) {
    place.for_owned(team, [=](int i, int cell) { to.store(cell, from(i)); });
  }

  KOKKOS_FORCEINLINE_FUNCTION void correct(const Team<Real>& team, const TilePlace& place, Tile<Law>& tile,
                                           [[maybe_unused]] const StepSize<Real>& size,
                                           const States& correction) const {
    place.for_all(team, part.cells, [correction, state = tile.state, sum = tile.stage](int i, int cell) {
      sum.store(i, state(i) + correction(cell));
    });
    if constexpr (has_keeps<Law>) {
      if (part.method.positivity) limit_correction(team, tile, size.fine_ratio);
    }
    exchange(tile.state, tile.stage);
  }

  KOKKOS_FORCEINLINE_FUNCTION void report_peak_speed(const Team<Real>& team, const TilePlace& place,
                                                     const Tile<Law>& tile, std::int64_t item) const {
    const Row<Real> owned = tile.peak_speeds().shifted(1 + place.owned_first);
    const Real peak = team.max_over_cells(place.owned_cells, [=](int i) { return owned[i]; });
    team.once([&] {
      // Writing only a new record keeps the slots' cache line from bouncing between cores.
      double& record = value_of(part.peak_speeds, team.slot());
      if (double{peak} > record) record = peak;
      if (part.batch.peak_speeds.exists())
        Kokkos::atomic_fetch_max(&value_of(part.batch.peak_speeds, item), double{peak});
    });
  }
};

template <class Law, class Kernel = AdvanceKernel<Law>>
StepKernelFacts step_kernel_facts(const Problem& problem) {
  StepKernelFacts facts;
  facts.rows = Tile<Law>::rows_for(problem);
  facts.profile_rows = TermsOf<Law>(problem).all_rows().profiles;
  facts.has_terms = TermsOf<Law>(problem).any_is_active();
  facts.has_limiter = has_keeps<Law>;
  facts.resident_warps = resident_warps<Kernel>();
  return facts;
}

template <class Law>
class LawStepper final : public BatchedStepper {
 public:
  LawStepper(const Model& model, const std::vector<Problem>& others, const StepperSettings& settings,
             const std::string& name)
      : BatchedStepper(model, settings, name) {
    const StepKernelFacts facts = model.step_kernel();
    std::vector<const Problem*> problems{&model.problem()};
    for (const Problem& other : others) problems.push_back(&other);
    std::vector<double> pieces;
    for (const Problem* problem : problems) {
      for (const Drive& drive : problem->drives)
        pieces.insert(pieces.end(), drive.values.entries.begin(), drive.values.entries.end());
    }
    const int piece_size = TimeSeries{Law::components, {}}.piece_size();
    pieces_ = DeviceArray<double>(space(), "step::drives",
                                  {static_cast<std::int64_t>(pieces.size()) / piece_size, 1, piece_size});
    upload<double>(space(), pieces_, pieces);

    std::vector<Member<Law>> members;
    std::vector<double> profiles;
    Range used;
    for (const Problem* problem : problems) {
      Member<Law>& member = members.emplace_back(*problem, settings);
      if (member.terms.all_rows().profiles != facts.profile_rows ||
          (member.terms.any_is_active() && !facts.has_terms) || problem->cells != model.problem().cells)
        throw std::invalid_argument("the problems of a stepper must have the same cells and terms");
      for (int end = 0; end < 2; ++end) {
        used = {used.end, used.end + problem->drives[end].values.pieces()};
        member.ends[end].drive = {problem->drives[end].part, pieces_.part(used)};
      }
      const std::vector<double> own = member.terms.profiles(*problem, settings.cells);
      profiles.insert(profiles.end(), own.begin(), own.end());
    }
    members_ = upload_items(space(), "step::members", members);
    profiles_ = RowArray(space(), "step::profiles", {members_.items(), facts.profile_rows, settings.cells});
    upload(space(), profiles_, profiles);
  }

 private:
  void launch(const std::string& label, const TeamWorkspace& workspace,
              const StepLaunch& part) const override {
    launch_teams(space(), label, part.items.size() * part.shape.tiles, workspace,
                 AdvanceKernel<Law>{members_, profiles_, part});
  }

  DeviceArray<Member<Law>> members_;
  RowArray profiles_;
  DeviceArray<double> pieces_;  ///< Of all members' drives.
};

}  // namespace chronoflux
