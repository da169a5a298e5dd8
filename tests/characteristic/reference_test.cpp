// reference.json holds histories from an independent implementation of the plain two-level method.

#include <gtest/gtest.h>

#include <cmath>
#include <fstream>
#include <nlohmann/json.hpp>

#include "case/read_case.hpp"
#include "characteristic/cascade.hpp"
#include "characteristic/correction.hpp"
#include "characteristic/strategy.hpp"
#include "characteristic/weight_table.hpp"
#include "driver/solve.hpp"
#include "kernels/interface/device_array.hpp"
#include "planning/registry.hpp"
#include "planning/setup.hpp"

namespace chronoflux {
namespace {

nlohmann::json references() {
  return nlohmann::json::parse(std::ifstream(CHRONOFLUX_SOURCE_DIR "/tests/characteristic/reference.json"));
}

Case case_of(const nlohmann::json& entry) {
  return parse_case(entry["case"].dump(), entry["name"], ".", {}, catalog());
}

/// The reference's weights have 12 taps. Zeros on both sides make them whole blocks.
MapArray twelve_tap_maps(const Model& model, const Design& design, std::int64_t count) {
  TableShape shape = table_shape(design, design.chunk_steps);
  shape.taps = 12;
  const std::vector<double> narrow = download(model.space(), weight_table(model.space(), design, shape));
  shape.taps = 16;
  std::vector<double> table(shape.size(), 0.0);
  for (std::size_t i = 0; i < narrow.size(); ++i) table[i / 12 * 16 + 2 + i % 12] = narrow[i];
  return {model.space(), model.problem().line(), shape, upload_row(model.space(), "table", table), count};
}

/// The method from the library's parts, without settling steps, a leaning filter, filtered residuals,
/// skipping or the shorter cascade.
class PlainIteration {
 public:
  PlainIteration(const Setup& setup, const Design& design, const Slab& slab)
      : design_(design),
        model_(*setup.model),
        space_(setup.space()),
        line_(model_.problem().line()),
        chunks_(slab.chunks),
        stepper_(model_.make_stepper(design.fine)),
        maps_(twelve_tap_maps(model_, design, chunks_)),
        points_(space_, "points", model_.problem().levels(chunks_ + 1)),
        ends_(space_, "ends", model_.problem().levels(chunks_)),
        changes_(space_, "changes", ends_.extents),
        samples_(space_, "samples", model_.problem().levels(chunks_ * design.samples())),
        peaks_(space_, "peaks", {chunks_}) {
    StepCount count;
    copy_rows(space_, points_.first(1), setup.initial);
    Cascade(model_, design, slab, *stepper_)
        .guess(points_, setup.initial, 0, {ends_, changes_}, count, [](int, Rows) {});
  }

  Rows points() const { return points_; }
  Rows ends() const { return ends_; }

  void relax() {
    set_to_zero(space_, peaks_);
    copy_rows(space_, samples_.every(design_.samples()), points_);
    Batch batch;
    batch.from = points_;
    batch.to = ends_;
    batch.items = chunks_;
    batch.clock.steps = design_.chunk_steps;
    batch.samples = {samples_.from(1), design_.samples()};
    batch.sample_every = design_.sample_every;
    batch.peak_speeds = peaks_;
    stepper_->advance(batch);
  }

  void correct() {
    const auto waves = model_.make_waves(line_);
    build_maps(*waves);
    const RowArray sources(space_, "sources", face_extents(line_, chunks_));
    const RowArray errors(space_, "errors", sources.extents);
    sum_differences(space_, sources, ends_, points_.from(1));
    Sweep sweep;
    sweep.maps = maps_.maps();
    sweep.range = {0, chunks_};
    sweep.length = chunks_;
    sweep.sources = sources;
    sweep.errors = errors;
    const Transport transport(space_, line_, waves->wall_signs(), sweep.maps.shape.farthest + 16, chunks_);
    transport.sweep(sweep);
    transport.carry(changes_, sweep.maps, errors);
    copy_rows(space_, points_.from(1), ends_);
    combine_rows(space_, points_.from(1), 1, changes_, 1);
  }

 private:
  void build_maps(const Waves& waves) {
    const double ratio = design_.fine.fine_step_size / model_.problem().cell_width();
    const Maps maps = maps_.maps();
    const RowArray unused(space_, "early_shifts", maps.shifts.extents);
    waves.replace_by_speeds(samples_, ratio, design_.cfl_limit());
    Trace trace;
    trace.chunks = {0, chunks_};
    trace.speeds = samples_;
    trace.samples = design_.samples();
    trace.every = design_.sample_every;
    trace.steps = trace.early_steps = design_.chunk_steps;
    trace.shifts = maps.shifts;
    trace.early_shifts = unused;
    trace_chunks(space_, line_, trace);
    waves.find_bases({maps.bases, points_.first(chunks_), ends_, maps.shifts});
    finish_maps(space_, line_, maps, {ends_, peaks_, ratio, design_.filter});
    space_.fence();
  }

  Design design_;
  const Model& model_;
  Space space_;
  Line line_;
  std::int64_t chunks_;
  std::unique_ptr<Stepper> stepper_;
  MapArray maps_;
  RowArray points_;
  RowArray ends_;
  RowArray changes_;
  RowArray samples_;
  DeviceArray<double> peaks_;
};

Design plain_design(const Task& task) {
  Design design = choose_design(task);
  design.sample_every = 4;
  design.nested_grids = 0;
  design.filter = {1.1, 0.5, 0, 1e30};
  design.sharpening_steps = design.coarse_sharpening_steps = std::min(16, task.run.solver.coarsening[0]);
  return design;
}

/// Every time level of the chunks that start at `points`.
RowArray all_levels(const Model& model, Stepper& stepper, Rows points, std::int64_t steps) {
  RowArray levels(model.space(), "levels", model.problem().levels(points.items() * steps + 1));
  Batch batch;
  batch.from = points;
  batch.items = points.items();
  batch.clock.steps = steps;
  batch.samples = {levels.from(1), steps};
  stepper.advance(batch);
  copy_rows(model.space(), levels.every(steps).first(points.items()), points);
  return levels;
}

TEST(CharacteristicReference, ThePlainMethodHasTheSameHistories) {
  const Communicator alone;
  for (const nlohmann::json& entry : references()) {
    SCOPED_TRACE(entry["name"].get<std::string>());
    const Case run = case_of(entry);
    const chronoflux::Setup setup(run, alone);
    const Model& model = *setup.model;
    const std::int64_t steps = run.time.steps.value_or(0);
    const Task task{run, setup.equation, model, run.time.end / static_cast<double>(steps), 0.8, steps};
    const Design design = plain_design(task);
    const Slab slab = slab_of(steps, make_characteristic_strategy(task, design)->chunking(), 0, 1);
    const auto stepper = model.make_stepper(design.fine);
    const RowArray exact = all_levels(model, *stepper, setup.initial, steps);
    const auto distance = [&](Rows a, Rows b) {
      Residuals differences(model, a.items());
      differences.measure(a, b);
      return std::sqrt(squares_in_case_units(differences.total(), model.problem().units));
    };

    PlainIteration iteration(setup, design, slab);
    for (const nlohmann::json& row : entry["history"]) {
      if (row["iteration"] > 0) iteration.correct();
      iteration.relax();
      const double residual = distance(iteration.ends(), iteration.points().from(1)) /
                              std::sqrt(static_cast<double>(slab.chunks)) / setup.initial_norm;
      const RowArray levels = all_levels(model, *stepper, iteration.points(), slab.chunk_steps);
      const double error = distance(levels.first(steps + 1), exact) / distance(exact, {});
      EXPECT_NEAR(residual / row["residual"].get<double>(), 1, 1e-4) << row;
      EXPECT_NEAR(error / row["error"].get<double>(), 1, 1e-4) << row;
    }
  }
}

TEST(CharacteristicReference, TheDefaultMethodNeedsNoMoreIterations) {
  for (const nlohmann::json& entry : references()) {
    SCOPED_TRACE(entry["name"].get<std::string>());
    const Result result = solve(case_of(entry));
    ASSERT_EQ(result.status, Status::converged);
    EXPECT_LE(result.iterations, entry["iterations"].get<int>());
    EXPECT_LT(result.history.back().error, 10 * 1e-8);
  }
}

}  // namespace
}  // namespace chronoflux
