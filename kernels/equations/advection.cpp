#include "kernels/laws/law_model.hpp"

namespace chronoflux {

struct Advection {
  static constexpr int components = 1;
  using U = State<1>;

  double speed;

  explicit Advection(const Parameters& parameters) : speed(parameters.at("speed")) {}

  static Units adopt_units(Parameters& parameters, const Units& wanted) {
    parameters.at("speed") /= wanted.speed;
    return wanted;
  }

  KOKKOS_FORCEINLINE_FUNCTION U flux(const U& u) const { return speed * u; }
  KOKKOS_FORCEINLINE_FUNCTION double max_speed(const U& /*u*/) const { return math::fabs(speed); }
  KOKKOS_FORCEINLINE_FUNCTION Eigensystem<1> eigensystem(const U& /*u*/) const {
    return scalar_eigensystem(speed);
  }

  KOKKOS_FORCEINLINE_FUNCTION U roe_flux(const U& left, const U& right) const {
    return larger(speed, 0) * left + smaller(speed, 0) * right;
  }
};

Equation advection_equation() { return make_equation<Advection>({"advection", {"u"}, {{"speed", 1}}}); }

}  // namespace chronoflux
