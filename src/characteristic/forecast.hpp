#pragma once

#include "case/case.hpp"
#include "characteristic/design.hpp"
#include "mgrit/forecast.hpp"
#include "mgrit/slab.hpp"

namespace chronoflux {

/// One correction's sweeps over so many chunks.
Parts sweep_parts(const Design& design, double chunks);

/// `slab` is a whole window.
Forecast characteristic_forecast(const Model& model, const SolverSettings& solver, const Design& design,
                                 const Slab& slab);

}  // namespace chronoflux
