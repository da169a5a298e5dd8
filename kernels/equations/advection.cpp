#include "kernels/laws/law_model.hpp"

namespace chronoflux {

template <class Real, int Dimensions>
struct Advection {
  static constexpr int components = 1;
  static constexpr int kernel_dimensions = Dimensions;
  using KernelReal = Real;
  using U = State<1, Real>;

  Real speed;
  Real speed_along_y;

  explicit Advection(const Parameters& parameters)
      : speed(static_cast<Real>(parameters.at("speed"))),
        speed_along_y(Dimensions == 2 ? static_cast<Real>(parameters.at(name_along_y("speed"))) : speed) {}

  static Units adopt_units(Parameters& parameters, const Units& wanted) {
    for (auto& each_speed : parameters) each_speed.second /= wanted.speed;
    return wanted;
  }

  KOKKOS_FORCEINLINE_FUNCTION Advection facing(Facing wanted) const {
    Advection along = *this;
    if (wanted.axis == 1) along.speed = speed_along_y;
    return along;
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

Equation advection_equation(CompiledUnit /*unit*/) {
  return make_equation<Advection<CompiledUnit::Real, CompiledUnit::dimensions>>(
      {"advection", {"u"}, {{"speed", 1, -infinity, CompiledUnit::dimensions == 2}}});
}

}  // namespace chronoflux
