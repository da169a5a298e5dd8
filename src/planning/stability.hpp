#pragma once

#include "kernels/interface/scheme.hpp"

namespace chronoflux {

/// The CFL number up to which a scheme is stable through shocks; 0 if there is none.
double stable_cfl(const Scheme& scheme);

/// The CFL number, of a contact's own speed, up to which the scheme carries it across so many cells with
/// overshoots of about 0.1%. Infinite for the schemes that need no limit but their stability.
double contact_cfl(const Scheme& scheme, double cells_crossed);

}  // namespace chronoflux
