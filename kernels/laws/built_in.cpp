#include "kernels/interface/model.hpp"
#include "kernels/laws/unit.hpp"

// Each entry names a file in kernels/equations, which defines `Equation <entry>_equation(CompiledUnit)`. That
// folder is compiled once for each number type and count of dimensions.
#define CHRONOFLUX_PLANE_EQUATIONS(X) \
  X(burgers)                          \
  X(shallow_water)                    \
  X(euler)                            \
  X(advection)
#define CHRONOFLUX_EQUATIONS(X) CHRONOFLUX_PLANE_EQUATIONS(X) X(buckley_leverett)

namespace chronoflux {
namespace {

Equation in_both_precisions(Equation of_doubles, const Equation& of_floats) {
  of_doubles.info.has_single_precision = true;
  const auto either = [](auto for_doubles, auto for_floats) {
    return [=](const auto& problems, const Space& space) {
      return (space.precision() == Precision::fp32 ? for_floats : for_doubles)(problems, space);
    };
  };
  of_doubles.make_model = either(of_doubles.make_model, of_floats.make_model);
  of_doubles.make_census = either(of_doubles.make_census, of_floats.make_census);
  return of_doubles;
}

}  // namespace

#define CHRONOFLUX_DECLARE(name)                \
  Equation name##_equation(LawUnit<double, 1>); \
  Equation name##_equation(LawUnit<float, 1>);  \
  Equation name##_equation(LawUnit<double, 2>); \
  Equation name##_equation(LawUnit<float, 2>);
CHRONOFLUX_EQUATIONS(CHRONOFLUX_DECLARE)

#define CHRONOFLUX_MAKE(name) \
  in_both_precisions(name##_equation(LawUnit<double, count>{}), name##_equation(LawUnit<float, count>{})),

std::vector<Equation> built_in_equations(int dimensions) {
  if (dimensions == 2) {
    constexpr int count = 2;
    return {CHRONOFLUX_PLANE_EQUATIONS(CHRONOFLUX_MAKE)};
  }
  constexpr int count = 1;
  return {CHRONOFLUX_EQUATIONS(CHRONOFLUX_MAKE)};
}

}  // namespace chronoflux
