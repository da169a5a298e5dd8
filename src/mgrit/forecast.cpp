#include "mgrit/forecast.hpp"

#include <algorithm>

namespace chronoflux {

void Parts::add(const Parts& more, int times) {
  for (const Part& part : more) push_back({times * part.work, times * part.depth, part.is_tiled});
}

double Parts::work() const {
  double sum = 0;
  for (const Part& part : *this) sum += part.work;
  return sum;
}

double Parts::depth() const {
  double sum = 0;
  for (const Part& part : *this) sum += part.depth;
  return sum;
}

double Parts::time(const Pace& pace) const {
  double sum = 0;
  for (const Part& part : *this) {
    const double in_parallel = part.work * pace.when_full;
    // One team takes a small grid's steps the sooner, but no step is quicker than a tiled one.
    const double share = part.depth > 0 ? std::min(1.0, part.work / part.depth) : 1;
    sum += std::max(in_parallel, part.depth * (part.is_tiled ? 1 : std::max(1.0, share * pace.lone_team)));
  }
  return sum;
}

}  // namespace chronoflux
