#pragma once

#include <cstdint>

#include "characteristic/design.hpp"
#include "kernels/interface/device_array.hpp"

namespace chronoflux {

/// More taps than this are not used, even if so many steps smear a wave wider.
inline constexpr int most_taps = 128;

/// The taps that can hold what the scheme does to a wave in so many steps, apart from moving it.
int taps_needed(const Design& design, std::int64_t steps);

TableShape table_shape(const Design& design, std::int64_t steps);

/// Each row is the least-squares fit to `shape.steps` steps of the linear scheme, for a wave that comes from
/// the row's distance. Rows reproduce constants and straight lines exactly.
RowArray weight_table(const Space& space, const Design& design, const TableShape& shape);

/// What that is charged, in fine steps.
double weight_table_charge(const Design& design, const TableShape& shape);

}  // namespace chronoflux
