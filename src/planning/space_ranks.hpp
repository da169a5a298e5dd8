#pragma once

#include "case/case.hpp"

namespace chronoflux {

/// How many of so many ranks share each time level. `needs_whole_levels` where the caller gives or takes a
/// state in the kernels' memory. Throws InputError.
int choose_space_ranks(const Case& run, int ranks, bool needs_whole_levels);

}  // namespace chronoflux
