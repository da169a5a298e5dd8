#include "kernels/laws/law_model.hpp"

namespace chronoflux {

/// The paper's (2), with the same flux along each axis.
template <class Real, int Dimensions>
struct Burgers {
  static constexpr int components = 1;
  static constexpr int kernel_dimensions = Dimensions;
  using KernelReal = Real;
  using U = State<1, Real>;

  /// The variable is a speed itself.
  static Units adopt_units(Parameters& /*parameters*/, const Units& wanted) {
    return {wanted.amount, wanted.amount};
  }

  KOKKOS_FORCEINLINE_FUNCTION U flux(const U& u) const { return {{half_of(u[0]) * u[0]}}; }
  KOKKOS_FORCEINLINE_FUNCTION Real max_speed(const U& u) const { return math::fabs(u[0]); }
  KOKKOS_FORCEINLINE_FUNCTION Eigensystem<1, Real> eigensystem(const U& u) const {
    return scalar_eigensystem<Real>(u[0]);
  }
  KOKKOS_FORCEINLINE_FUNCTION U reflect(const U& u) const { return {{-u[0]}}; }

  /// With Harten and Hyman's fix, Roe's flux is Godunov's for this law, and needs no division.
  KOKKOS_FORCEINLINE_FUNCTION U roe_flux(const U& left, const U& right) const {
    return {{half_of(square(larger(larger(left[0], 0), -right[0])))}};
  }
};

Equation burgers_equation(CompiledUnit /*unit*/) {
  return make_equation<Burgers<CompiledUnit::Real, CompiledUnit::dimensions>>({"burgers", {"u"}});
}

}  // namespace chronoflux
