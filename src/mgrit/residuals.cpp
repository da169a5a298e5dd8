#include "mgrit/residuals.hpp"

#include <algorithm>
#include <limits>

namespace chronoflux {

Differences total_of(const std::vector<Difference>& levels, int components) {
  Difference none{};
  none.lowest = std::numeric_limits<double>::infinity();
  none.highest = -none.lowest;
  Differences totals(components, none);
  for (std::size_t n = 0; n < levels.size(); ++n) {
    Difference& total = totals[n % components];
    total.squares += levels[n].squares;
    total.sum += levels[n].sum;
    total.magnitudes += levels[n].magnitudes;
    total.mean_magnitudes += levels[n].mean_magnitudes;
    total.lowest = std::min(total.lowest, levels[n].lowest);
    total.highest = std::max(total.highest, levels[n].highest);
  }
  return totals;
}

Differences total_over_ranks(Differences own, const Communicator& ranks) {
  std::vector<double> sums;
  std::vector<double> extremes;
  for (const Difference& variable : own) {
    sums.insert(sums.end(), {variable.squares, variable.magnitudes, variable.mean_magnitudes});
    extremes.insert(extremes.end(), {-variable.lowest, variable.highest});
  }
  ranks.sum(sums.data(), static_cast<std::int64_t>(sums.size()));
  ranks.max(extremes.data(), static_cast<int>(extremes.size()));
  for (std::size_t k = 0; k < own.size(); ++k) {
    own[k].squares = sums[3 * k];
    own[k].sum = 0;
    own[k].magnitudes = sums[3 * k + 1];
    own[k].mean_magnitudes = sums[3 * k + 2];
    own[k].lowest = -extremes[2 * k];
    own[k].highest = extremes[2 * k + 1];
  }
  return own;
}

double squares_in_case_units(const Differences& differences, const Units& units) {
  double sum = 0;
  int k = 0;
  for (const Difference& variable : differences) {
    const double unit = units.of_variable(k++);
    sum += variable.squares * unit * unit;
  }
  return sum;
}

Residuals::Residuals(const Model& model, std::int64_t chunks, bool with_local_means)
    : space_(model.space()),
      peers_(model.problem().peers()),
      with_local_means_(with_local_means),
      device_(space_, "mgrit::residuals", {chunks, model.problem().components}),
      host_(chunks * model.problem().components) {}

std::int64_t Residuals::bytes(const Model& model, std::int64_t chunks) {
  return 2 * chunks * model.problem().components * std::int64_t{sizeof(Difference)};
}

void Residuals::measure(Rows stepped, Rows points, std::int64_t first) {
  const Block<Difference> part = device_.from(first);
  if (part.items() == 0) return;
  compare_rows(space_, part, stepped.from(first), points.from(first), with_local_means_);
  space_.copy_to_host(&host_[first * part.extents.variables], part.address, part.items() * part.item_bytes());
  join_bands(peers_, &host_[first * part.extents.variables], part.items() * part.extents.variables);
}

}  // namespace chronoflux
