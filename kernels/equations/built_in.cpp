#include "kernels/interface/model.hpp"

// Each entry names a file in this folder, which defines `Equation <entry>_equation()`.
#define CHRONOFLUX_EQUATIONS(X) \
  X(burgers)                    \
  X(shallow_water)              \
  X(euler)                      \
  X(advection)                  \
  X(buckley_leverett)

namespace chronoflux {

#define CHRONOFLUX_DECLARE(name) Equation name##_equation();
CHRONOFLUX_EQUATIONS(CHRONOFLUX_DECLARE)

#define CHRONOFLUX_MAKE(name) name##_equation(),
std::vector<Equation> built_in_equations() { return {CHRONOFLUX_EQUATIONS(CHRONOFLUX_MAKE)}; }

}  // namespace chronoflux
