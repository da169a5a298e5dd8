#include "planning/stability.hpp"

#include <cmath>
#include <limits>

namespace chronoflux {

double stable_cfl(const Scheme& scheme) {
  return scheme.order > 1 && scheme.integrator == Integrator::euler ? 0 : 1;
}

double contact_cfl(const Scheme& scheme, double cells_crossed) {
  // These pairs keep a jump sharper than the integrator can move it, and its phase error adds up to ripples.
  // The constants are fitted to a square pulse that crossed 50, 800 and 6,400 cells, with either weights.
  const auto fitted = [=](double at_800_cells, double power) {
    return at_800_cells * std::pow(800 / cells_crossed, power);
  };
  if (scheme.integrator == Integrator::ssprk3 && scheme.order == 7) return fitted(0.37, 1.0 / 8);
  if (scheme.integrator == Integrator::ssprk2 && scheme.order == 7) return fitted(0.15, 1.0 / 3);
  if (scheme.integrator == Integrator::ssprk2 && scheme.order == 5) return fitted(0.22, 1.0 / 4);
  return std::numeric_limits<double>::infinity();
}

}  // namespace chronoflux
