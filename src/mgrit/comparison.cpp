#include "mgrit/comparison.hpp"

#include <algorithm>
#include <cmath>

namespace chronoflux {
namespace {

/// With each line of each variable as a variable.
Rows by_lines(Rows rows) {
  Extents& extents = rows.extents;
  extents = {extents.items, extents.variables * (extents.cells / extents.nx), extents.nx};
  return rows;
}

}  // namespace

Comparison::Comparison(const Model& model, const Slab& slab, FineStepping& stepping, int bins,
                       std::int64_t most_samples)
    : model_(model),
      slab_(slab),
      stepping_(stepping),
      reference_(model.space(), "compare::reference", model.problem().levels(slab.chunks + 1)),
      errors_(model.space(), "compare::errors", {slab.steps() + 1, model.problem().components}),
      sizes_(model.space(), "compare::sizes", errors_.extents),
      binned_squares_(model.space(), "compare::bins",
                      {most_samples, model.problem().components * model.problem().grid().lines, bins}) {
  for (RowArray& rows : stepped_iterate_)
    rows = RowArray(model.space(), "compare::stepped_iterate", reference_.extents);
  for (RowArray& rows : stepped_reference_)
    rows = RowArray(model.space(), "compare::stepped_reference", reference_.extents);
}

double Comparison::bytes(const Model& model, const Slab& slab) {
  // Chunks of two steps have one F-point, and so never touch the second arrays.
  const double rows = (slab.chunk_steps > 2 ? 5.0 : 3.0) * static_cast<double>(slab.chunks + 1);
  return rows * static_cast<double>(model.level_bytes()) +
         3.0 * static_cast<double>(slab.steps() + 1) * model.problem().components * sizeof(Difference);
}

void Comparison::set_reference(Rows start, Neighbours& neighbours) {
  copy_rows(model_.space(), reference_.first(1), start);
  stepping_.step_through(reference_, slab_, 0, neighbours);
  reference_squares_ = -1;
}

Comparison::Sums Comparison::measure(Rows points, bool with_end, Samples& samples) {
  const Space& space = model_.space();
  const std::int64_t tail_nodes = slab_.is_last() ? slab_.tail_steps + (with_end ? 1 : 0) : 0;
  const std::int64_t longest = std::max(slab_.chunks > 0 ? slab_.chunk_steps : 0, tail_nodes);
  const bool first_time = reference_squares_ < 0;
  Rows iterate = points;
  Rows reference = reference_;
  Range nodes;
  std::vector<std::size_t> taken;
  for (std::int64_t offset = 0; offset < longest; ++offset) {
    // The tail's last node may lie one step beyond the last node of a chunk.
    const Range chunks{offset < slab_.chunk_steps ? 0 : slab_.chunks,
                       slab_.chunks + (offset < tail_nodes ? 1 : 0)};
    const auto step = [&](Rows& rows, const RowArray& next) {
      Batch batch;
      batch.from = rows;
      batch.to = next;
      batch.clock.time = stepping_.time_of(slab_.step_of(0) + offset - 1);
      batch.interval = static_cast<double>(slab_.chunk_steps) * stepping_.step_size();
      stepping_.stepper().advance(batch.part(chunks));
      rows = next;
    };
    if (offset > 0) {
      step(iterate, stepped_iterate_[offset % 2]);
      step(reference, stepped_reference_[offset % 2]);
    }
    nodes = {nodes.end, nodes.end + chunks.size()};
    compare_rows(space, errors_.part(nodes), iterate.part(chunks), reference.part(chunks));
    if (first_time) compare_rows(space, sizes_.part(nodes), reference.part(chunks), {});

    for (std::size_t k = 0; k < samples.steps.size(); ++k) {
      const std::int64_t start = samples.steps[k] - slab_.step_of(0) - offset;
      const std::int64_t chunk = start / slab_.chunk_steps;
      if (start < 0 || start % slab_.chunk_steps != 0 || chunk < chunks.first || chunk >= chunks.end)
        continue;
      average_squared_differences(space, binned_squares_.item(static_cast<std::int64_t>(taken.size())),
                                  by_lines(iterate.item(chunk)), by_lines(reference.item(chunk)));
      taken.push_back(k);
    }
  }
  if (first_time) reference_squares_ = squares_of(sizes_, nodes.end);
  read_samples(taken, samples);
  return {squares_of(errors_, nodes.end), reference_squares_};
}

double Comparison::squares_of(const DeviceArray<Difference>& nodes, std::int64_t count) const {
  const Problem& problem = model_.problem();
  Differences total = total_of(download(model_.space(), nodes.first(count)), problem.components);
  join_bands(problem.peers(), total.data(), problem.components);
  return squares_in_case_units(total, problem.units);
}

void Comparison::read_samples(const std::vector<std::size_t>& taken, Samples& samples) const {
  const Problem& problem = model_.problem();
  const std::size_t bins = binned_squares_.extents.cells;
  const std::vector<double> squares =
      download(model_.space(), binned_squares_.first(static_cast<std::int64_t>(taken.size())));
  const BandedGrid grid = problem.grid();
  const std::size_t rows = binned_squares_.extents.variables;
  std::vector<double> sums(taken.size() * bins);
  for (std::size_t row = 0; row < taken.size() * rows; ++row) {
    const double unit = problem.units.of_variable(static_cast<int>(row % rows / grid.lines));
    for (std::size_t bin = 0; bin < bins; ++bin)
      sums[row / rows * bins + bin] += squares[row * bins + bin] * unit * unit;
  }
  problem.peers().sum(sums.data(), static_cast<std::int64_t>(sums.size()));
  for (std::size_t at = 0; at < sums.size(); ++at)
    samples.values[taken[at / bins] * bins + at % bins] = std::sqrt(sums[at] / problem.components / grid.ny);
}

}  // namespace chronoflux
