#pragma once

#include "kernels/interface/drive.hpp"
#include "kernels/support/state.hpp"

namespace chronoflux {

template <class Real>
struct Gas {
  Real density;
  Real velocity;
  Real pressure;
};

/// A left end of a gas, at which part of the state is imposed. The Riemann invariant u - 2c / (γ - 1) leaves
/// from the gas inside, and so does its entropy while that gas flows out.
template <class Real>
class GasEnd {
 public:
  KOKKOS_FORCEINLINE_FUNCTION GasEnd(Real gamma, const Gas<Real>& inner, const Gas<Real>& initial)
      : gamma_(gamma), inner_(inner), initial_(initial), c_(sound(inner)) {
    // Gas that outruns its sound is overrun only if it is all but a vacuum, whose velocity does not count.
    if (inner_.velocity < -c_) inner_.velocity = 0;
  }

  /// The face's state in the Riemann problem with a whole state outside, by two fans (Toro, section 9.4).
  KOKKOS_FORCEINLINE_FUNCTION Gas<Real> facing(const Gas<Real>& outer) const {
    const Real velocity = velocity_facing(outer);
    // Seen from outside, an inflow is an outflow.
    const bool enters = velocity > 0;
    GasEnd side = *this;
    if (enters) {
      side.inner_ = {outer.density, -outer.velocity, outer.pressure};
      side.c_ = sound(outer);
    }
    Gas<Real> gas = side.behind_wave(larger(-math::fabs(velocity), -side.sonic_speed()));
    if (enters) gas.velocity = -gas.velocity;
    return gas;
  }

  KOKKOS_FORCEINLINE_FUNCTION Gas<Real> state(VariableSet part, const State<3, Real>& values) const {
    const bool has_mass_flux = part.has(1) && !part.primitive;
    const Real sonic = sonic_speed();
    // The density that turns a mass flux into a velocity depends on that velocity.
    Gas<Real> gas = inner_;
    bool is_choked = false;
    CHRONOFLUX_KEEP_ROLLED
    for (int round = 0; round < (has_mass_flux ? 4 : 1); ++round) {
      const Real asked = part.has(2) ? velocity_at(values[2])
                         : has_mass_flux
                             ? values[1] / (values[1] > 0 && part.has(0) ? values[0] : gas.density)
                         : part.has(1) ? values[1]
                                       : velocity_facing(initial_);
      is_choked = asked <= -sonic;
      gas = behind_wave(larger(asked, -sonic));
      if (gas.velocity > 0) gas.density = part.has(0) ? values[0] : density_from_outside(gas.pressure);
      if (gas.velocity > 0 && has_mass_flux && !part.has(0))
        gas.density = larger(gas.density, least_density_for(values[1]));
    }
    if (is_choked) return gas;
    if (has_mass_flux) gas.velocity = values[1] / gas.density;
    if (part.has(2)) gas.pressure = values[2];
    return gas.velocity > sound(gas) ? at_known_mach(part, gas) : gas;
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION Real sound(const Gas<Real>& gas) const {
    return math::sqrt(gamma_ * gas.pressure / gas.density);
  }
  /// At which a fan would choke the outflow.
  KOKKOS_FORCEINLINE_FUNCTION Real sonic_speed() const {
    return (2 * c_ - (gamma_ - 1) * inner_.velocity) / (gamma_ + 1);
  }
  KOKKOS_FORCEINLINE_FUNCTION static Real power(Real base, Real exponent) {
    return math::exp(exponent * math::log(base));
  }

  KOKKOS_FORCEINLINE_FUNCTION Real velocity_at(Real pressure) const {
    const Real warming = power(pressure / inner_.pressure, (gamma_ - 1) / (2 * gamma_));
    return inner_.velocity + 2 * c_ * (warming - 1) / (gamma_ - 1);
  }

  /// Between the two fans. With the initial state outside, no sound enters that was not there at first.
  KOKKOS_FORCEINLINE_FUNCTION Real velocity_facing(const Gas<Real>& outer) const {
    const Real outer_c = sound(outer);
    const Real weight = power(outer.pressure / inner_.pressure, (gamma_ - 1) / (2 * gamma_)) * (c_ / outer_c);
    const Real leaving = inner_.velocity - 2 * c_ / (gamma_ - 1);
    const Real entering = outer.velocity + 2 * outer_c / (gamma_ - 1);
    return (weight * entering + leaving) / (weight + 1);
  }

  KOKKOS_FORCEINLINE_FUNCTION Gas<Real> behind_wave(Real velocity) const {
    // Gas that rushes away from the end leaves a trace there, as it does beside any vacuum.
    const Real warming = larger(Real(0.1), 1 + half_of(gamma_ - 1) * (velocity - inner_.velocity) / c_);
    const Real compression = power(warming, 2 / (gamma_ - 1));
    return {inner_.density * compression, velocity, inner_.pressure * compression * square(warming)};
  }

  /// Of the gas that was at this end at first, after a shock or a fan has brought it to a pressure.
  KOKKOS_FORCEINLINE_FUNCTION Real density_from_outside(Real pressure) const {
    const Real ratio = pressure / initial_.pressure;
    const Real shocked = ((gamma_ + 1) * ratio + (gamma_ - 1)) / ((gamma_ - 1) * ratio + (gamma_ + 1));
    return initial_.density * (ratio > 1 ? shocked : power(ratio, 1 / gamma_));
  }

  KOKKOS_FORCEINLINE_FUNCTION Real highest_mach() const {
    return larger(1, initial_.velocity / sound(initial_));
  }

  /// At which the gas from outside carries a mass flux at that Mach number.
  KOKKOS_FORCEINLINE_FUNCTION Real least_density_for(Real mass_flux) const {
    return initial_.density *
           power(mass_flux / (highest_mach() * initial_.density * sound(initial_)), 2 / (gamma_ + 1));
  }

  /// No wave leaves a supersonic inflow to fix the rest of its state. It is sonic, or keeps its first Mach
  /// number.
  KOKKOS_FORCEINLINE_FUNCTION Gas<Real> at_known_mach(VariableSet part, Gas<Real> gas) const {
    const Real mach = highest_mach();
    if (part.has(1)) {
      gas.pressure = gas.density * square(gas.velocity / mach) / gamma_;
    } else {
      gas.velocity = mach * sound(gas);
    }
    return gas;
  }

  Real gamma_;
  Gas<Real> inner_;
  Gas<Real> initial_;
  Real c_;
};

}  // namespace chronoflux
