#pragma once

// What floats cannot do is refused. Each of these throws InputError, and passes any run in double precision.

#include "planning/plan.hpp"
#include "planning/posed.hpp"

namespace chronoflux {

/// The law must have kernels for floats, and the tolerance must lie above their rounding.
void require_single_precision_support(const Case& run, const EquationInfo& equation);

/// As `Model::admit`, for a state that is physical in doubles and must stay so in the model's floats.
void admit_in_single_precision(const Posed& posed, const Census& census, Rows state);

/// The rounding of all steps together must stay well below the variation of the data.
void require_signal_above_rounding(const Posed& posed, const TimeGrid& grid);

}  // namespace chronoflux
