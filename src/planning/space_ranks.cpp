#include "planning/space_ranks.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernels/interface/plane.hpp"
#include "support/error.hpp"

namespace chronoflux {

int choose_space_ranks(const Case& run, int ranks, bool needs_whole_levels) {
  const int most = std::max(1, run.domain.cells_along_y / thinnest_band);
  if (!run.solver.space_ranks) {
    if (needs_whole_levels || run.solver.method == Method::mgrit) return 1;
    int chosen = std::min(ranks, most);
    while (ranks % chosen != 0) --chosen;
    return chosen;
  }
  const int asked = *run.solver.space_ranks;
  const auto require = [&](bool holds, const std::string& reason) {
    if (!holds)
      throw InputError(fmt::format("{}: solver.space_ranks is {}, but {}", run.source, asked, reason));
  };
  require(asked >= 1 && ranks % asked == 0,
          fmt::format("must divide the number of ranks, which is {}", ranks));
  require(asked <= most,
          fmt::format("each rank needs {} cells along y, so domain.cells of {} allow at most {}",
                      thinnest_band, run.domain.cells_text(), most));
  require(asked == 1 || !needs_whole_levels,
          "a View holds a whole time level, so the ranks can only share time");
  return asked;
}

}  // namespace chronoflux
