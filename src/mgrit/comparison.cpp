#include "mgrit/comparison.hpp"

#include <algorithm>
#include <cmath>

namespace chronoflux {

Comparison::Comparison(const Problem& problem, const Slab& slab, FineStepping& stepping)
    : problem_(problem), slab_(slab), stepping_(stepping), distances_(problem, slab.chunks + 1) {
  const Extent extent{slab.chunks + 1, problem.width()};
  reference_ = RowArray("compare::reference", extent);
  for (RowArray& rows : stepped_iterate_) rows = RowArray("compare::stepped_iterate", extent);
  for (RowArray& rows : stepped_reference_) rows = RowArray("compare::stepped_reference", extent);
}

void Comparison::set_reference(const std::vector<double>& start, Neighbours& neighbours) {
  upload(reference_[0], start);
  stepping_.step_through(reference_.rows(), slab_, 0, neighbours);
  reference_squares_ = -1;
}

Comparison::Sums Comparison::measure(Rows points, bool with_end, Samples& samples) {
  const std::int64_t tail_nodes = slab_.is_last() ? slab_.tail_steps + (with_end ? 1 : 0) : 0;
  const std::int64_t longest = std::max(slab_.chunks > 0 ? slab_.chunk_steps : 0, tail_nodes);
  const bool first_time = reference_squares_ < 0;
  if (first_time) reference_squares_ = 0;
  double error = 0;
  Rows iterate = points;
  Rows reference = reference_.rows();
  for (std::int64_t offset = 0; offset < longest; ++offset) {
    // The tail's last node may lie one step beyond the last node of a chunk.
    const std::int64_t first = offset < slab_.chunk_steps ? 0 : slab_.chunks;
    const std::int64_t end = slab_.chunks + (offset < tail_nodes ? 1 : 0);
    const auto step = [&](Rows& rows, const RowArray& next) {
      Advance batch;
      batch.from = rows;
      batch.to = next.rows();
      stepping_.stepper().advance(batch.part(first, end));
      rows = next.rows();
    };
    if (offset > 0) {
      step(iterate, stepped_iterate_[offset % 2]);
      step(reference, stepped_reference_[offset % 2]);
    }
    const auto squares_between = [&](Rows a, Rows b) {
      distances_.measure(a, b, first, end);
      return squares_in_case_units(distances_.total(first, end), problem_.units);
    };
    error += squares_between(iterate, reference);
    if (first_time) reference_squares_ += squares_between(reference, {});

    for (std::size_t k = 0; k < samples.steps.size(); ++k) {
      const std::int64_t start = samples.steps[k] - slab_.first_step() - offset;
      const std::int64_t chunk = start / slab_.chunk_steps;
      if (start < 0 || start % slab_.chunk_steps != 0 || chunk < first || chunk >= end) continue;
      sample(iterate.from(chunk), reference.from(chunk), &samples.values[k * samples.bins], samples.bins);
    }
  }
  return {error, reference_squares_};
}

void Comparison::sample(Rows iterate, Rows reference, double* bins, int bin_count) const {
  std::vector<double> squares = download(iterate.data, problem_.width());
  const std::vector<double> exact = download(reference.data, problem_.width());
  for (int k = 0; k < problem_.components; ++k) {
    const double unit = problem_.units.of_variable(k);
    for (std::int64_t i = std::int64_t{k} * problem_.cells; i < (k + 1) * std::int64_t{problem_.cells}; ++i)
      squares[i] = std::pow((squares[i] - exact[i]) * unit, 2);
  }
  const std::vector<double> means = average_onto(squares, problem_.components, bin_count);
  for (int bin = 0; bin < bin_count; ++bin) {
    double sum = 0;
    for (int k = 0; k < problem_.components; ++k) sum += means[k * bin_count + bin];
    bins[bin] = std::sqrt(sum / problem_.components);
  }
}

}  // namespace chronoflux
