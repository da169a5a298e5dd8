#include "kernels/laws/law_model.hpp"

namespace chronoflux {

template <class Real>
struct Advection {
  static constexpr int components = 1;
  using KernelReal = Real;
  using U = State<1, Real>;

  Real speed;

  explicit Advection(const Parameters& parameters) : speed(static_cast<Real>(parameters.at("speed"))) {}

  static Units adopt_units(Parameters& parameters, const Units& wanted) {
    parameters.at("speed") /= wanted.speed;
    return wanted;
  }

  KOKKOS_FORCEINLINE_FUNCTION U flux(const U& u) const { return speed * u; }
  KOKKOS_FORCEINLINE_FUNCTION Real max_speed(const U& /*u*/) const { return math::fabs(speed); }
  KOKKOS_FORCEINLINE_FUNCTION Eigensystem<1, Real> eigensystem(const U& /*u*/) const {
    return scalar_eigensystem<Real>(speed);
  }

  KOKKOS_FORCEINLINE_FUNCTION U roe_flux(const U& left, const U& right) const {
    return larger(speed, 0) * left + smaller(speed, 0) * right;
  }
};

Equation advection_equation(CompiledReal /*number_type*/) {
  return make_equation<Advection<CompiledReal>>({"advection", {"u"}, {{"speed", 1}}});
}

}  // namespace chronoflux
