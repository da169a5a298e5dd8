#include "mgrit/defects.hpp"

#include <algorithm>
#include <limits>

namespace chronoflux {

Differences no_differences(int components) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  return Differences(components, {0, infinity, -infinity});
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

Defects::Defects(const Problem& problem, std::int64_t chunks)
    : components_(problem.components),
      width_(problem.width()),
      device_("mgrit::defects", chunks * components_),
      host_(chunks * components_) {}

std::int64_t Defects::bytes(const Problem& problem, std::int64_t chunks) {
  return 2 * chunks * problem.components * std::int64_t{sizeof(Difference)};
}

void Defects::measure(Rows stepped, Rows points, std::int64_t first, std::int64_t end) {
  if (first >= end) return;
  Difference* const part = device_.data() + first * components_;
  compare_rows(part, stepped.from(first), points.from(first), {end - first, width_}, components_);
  copy_to_host(&host_[first * components_], part,
               (end - first) * components_ * std::int64_t{sizeof(Difference)});
}

Differences Defects::total(std::int64_t first, std::int64_t end) const {
  Differences sums = no_differences(components_);
  for (std::int64_t chunk = first; chunk < end; ++chunk) {
    for (int k = 0; k < components_; ++k) {
      const Difference& own = of_chunk(chunk)[k];
      sums[k] = {sums[k].squares + own.squares, std::min(sums[k].lowest, own.lowest),
                 std::max(sums[k].highest, own.highest)};
    }
  }
  return sums;
}

}  // namespace chronoflux
