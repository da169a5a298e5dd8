#pragma once

// What a conservation law may provide, and what stands in for the parts that it leaves out.
// docs/library.md describes each member.

#include <type_traits>
#include <utility>

#include "kernels/interface/equation_info.hpp"
#include "kernels/support/state.hpp"

namespace chronoflux {

template <class Law, class = void>
struct NumberType {
  using Real = double;
};
template <class Law>
struct NumberType<Law, std::void_t<typename Law::KernelReal>> {
  using Real = typename Law::KernelReal;
};

/// A law that is a template on its number type names it `KernelReal`. Any other works in doubles.
template <class Law>
using RealOf = typename NumberType<Law>::Real;
template <class Law>
using StateOf = State<Law::components, RealOf<Law>>;
template <class Law>
using EigensystemOf = Eigensystem<Law::components, RealOf<Law>>;

template <class Real>
struct SpeedRangeOf {
  Real lowest;
  Real highest;
};
using SpeedRange = SpeedRangeOf<double>;

/// Both sides of a face and the Roe average between them, computed together to share divisions and roots.
template <int D, class Real = double>
struct RoeFace {
  State<D, Real> left_flux;
  State<D, Real> right_flux;
  State<D, Real> left_speeds;
  State<D, Real> right_speeds;
  Eigensystem<D, Real> average;
};

/// A flux that holds unless `shortfall` is positive.
template <int D, class Real = double>
struct QuickFlux {
  State<D, Real> flux;
  Real shortfall;
};

/// The direction in which a law of two dimensions is asked for its flux.
struct UnitNormal {
  double x;
  double y;
};

/// What the kernels ask of a law of two dimensions: to be a law of one, along an axis.
struct Facing {
  int axis = 0;
  bool damps_shear = false;  ///< In Roe's flux.
};

#define CHRONOFLUX_DETECT(trait, ...)                                               \
  template <class Law, class = void>                                                \
  struct trait##_type : std::false_type {};                                         \
  template <class Law>                                                              \
  struct trait##_type<Law, std::void_t<decltype(__VA_ARGS__)>> : std::true_type {}; \
  template <class Law>                                                              \
  inline constexpr bool trait = trait##_type<Law>::value;
#define CHRONOFLUX_LAW std::declval<const Law&>()
#define CHRONOFLUX_STATE std::declval<const State<Law::components, RealOf<Law>>&>()

CHRONOFLUX_DETECT(has_components, Law::components)
CHRONOFLUX_DETECT(has_flux, CHRONOFLUX_LAW.flux(CHRONOFLUX_STATE))
CHRONOFLUX_DETECT(has_max_speed, CHRONOFLUX_LAW.max_speed(CHRONOFLUX_STATE))
CHRONOFLUX_DETECT(has_eigensystem, CHRONOFLUX_LAW.eigensystem(CHRONOFLUX_STATE))
CHRONOFLUX_DETECT(has_wave_basis, CHRONOFLUX_LAW.wave_basis(CHRONOFLUX_STATE))
CHRONOFLUX_DETECT(has_roe_face, CHRONOFLUX_LAW.roe_face(CHRONOFLUX_STATE, CHRONOFLUX_STATE))
CHRONOFLUX_DETECT(has_roe_flux, CHRONOFLUX_LAW.roe_flux(CHRONOFLUX_STATE, CHRONOFLUX_STATE))
CHRONOFLUX_DETECT(has_quick_roe_flux, CHRONOFLUX_LAW.quick_roe_flux(CHRONOFLUX_STATE, CHRONOFLUX_STATE))
CHRONOFLUX_DETECT(has_speed_range, CHRONOFLUX_LAW.speed_range(CHRONOFLUX_STATE, CHRONOFLUX_STATE))
CHRONOFLUX_DETECT(has_reflect, CHRONOFLUX_LAW.reflect(CHRONOFLUX_STATE))
CHRONOFLUX_DETECT(has_open_end, CHRONOFLUX_LAW.open_end(CHRONOFLUX_STATE, CHRONOFLUX_STATE, 1))
CHRONOFLUX_DETECT(has_partial_drives, Law::partial_drives())
CHRONOFLUX_DETECT(has_source, CHRONOFLUX_STATE + CHRONOFLUX_LAW.source(CHRONOFLUX_STATE, 0.5, 0.5))
CHRONOFLUX_DETECT(has_plane_source, CHRONOFLUX_STATE + CHRONOFLUX_LAW.source(CHRONOFLUX_STATE, 0.5, 0.5, 0.5))
CHRONOFLUX_DETECT(has_with_source, CHRONOFLUX_LAW.with_source(CHRONOFLUX_STATE, CHRONOFLUX_STATE, 1))
CHRONOFLUX_DETECT(has_keeps, CHRONOFLUX_LAW.keeps(CHRONOFLUX_STATE, CHRONOFLUX_STATE, RealOf<Law>(0.5)))
CHRONOFLUX_DETECT(has_defect, CHRONOFLUX_LAW.defect(CHRONOFLUX_STATE))
CHRONOFLUX_DETECT(has_from_primitive, CHRONOFLUX_LAW.from_primitive(CHRONOFLUX_STATE))
CHRONOFLUX_DETECT(has_pressure, CHRONOFLUX_LAW.pressure(CHRONOFLUX_STATE))
CHRONOFLUX_DETECT(has_hydrostatic_pressure, CHRONOFLUX_LAW.hydrostatic_pressure(RealOf<Law>(1)))
CHRONOFLUX_DETECT(has_admitted, CHRONOFLUX_LAW.admitted(CHRONOFLUX_STATE, 1, 1))
CHRONOFLUX_DETECT(has_units, Law::adopt_units(std::declval<Parameters&>(), Units{}))
CHRONOFLUX_DETECT(has_normal_flux, CHRONOFLUX_LAW.flux(CHRONOFLUX_STATE, UnitNormal{}))
CHRONOFLUX_DETECT(has_axes, CHRONOFLUX_LAW.facing(Facing{}))
CHRONOFLUX_DETECT(can_be_dry, Law::dry_depth)
CHRONOFLUX_DETECT(has_momenta, Law::kernel_momenta)

#undef CHRONOFLUX_STATE
#undef CHRONOFLUX_LAW
#undef CHRONOFLUX_DETECT

template <class Law>
Law make_law(const Parameters& parameters) {
  if constexpr (std::is_constructible_v<Law, const Parameters&>) {
    return Law(parameters);
  } else {
    return Law{};
  }
}

template <class Law, class = void>
inline constexpr bool is_planar = false;
template <class Law>
inline constexpr bool is_planar<Law, std::enable_if_t<Law::kernel_dimensions == 2>> = true;

/// See `EquationInfo::turns`.
template <class Law>
inline constexpr bool turns = is_planar<Law>&& has_momenta<Law>;

/// The law whose flux, waves and walls are those along an axis, for states that are turned to face it.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION Law law_along(const Law& law, [[maybe_unused]] Facing facing) {
  if constexpr (has_axes<Law>) {
    return Law(law.facing(facing));
  } else {
    return law;
  }
}

/// Turns a state to face an axis, or back.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION StateOf<Law> turned(StateOf<Law> state, [[maybe_unused]] int axis) {
  if constexpr (turns<Law>) {
    const RealOf<Law> along_x = state[1];
    const RealOf<Law> along_y = state[2];
    state[1] = axis == 0 ? along_x : along_y;
    state[2] = axis == 0 ? along_y : along_x;
  }
  return state;
}

template <class Law>
KOKKOS_FORCEINLINE_FUNCTION RealOf<Law> speed_along(const Law& law, const StateOf<Law>& state, int axis) {
  return law_along(law, {axis}).max_speed(turned<Law>(state, axis));
}

/// Whether `after` still has `fraction` of what must stay positive in `before`. False for NaN.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION bool keeps(const Law& law, const StateOf<Law>& before, const StateOf<Law>& after,
                                       RealOf<Law> fraction) {
  if constexpr (has_keeps<Law>) {
    return law.keeps(before, after, fraction);
  } else {
    return is_finite(after);
  }
}

template <class Law>
KOKKOS_FORCEINLINE_FUNCTION bool is_physical(const Law& law, const StateOf<Law>& state) {
  return is_finite(state) && keeps(law, state, state, 0.5);
}

/// For tests of positivity, which multiply several states and look only at the sign. Floats would underflow
/// in thin gas or water, so there one factor is divided by its first variable.
template <int D, class Real>
KOKKOS_FORCEINLINE_FUNCTION State<D, Real> in_range(const State<D, Real>& state) {
  return is_single<Real> ? (1 / math::fabs(state[0])) * state : state;
}

/// The state whose eigenvectors reconstruct a cell.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION StateOf<Law> warmed(const Law& law, const StateOf<Law>& state,
                                                [[maybe_unused]] RealOf<Law> heat) {
  if constexpr (has_admitted<Law>) {
    return law.warmed(state, heat);
  } else {
    return state;
  }
}

/// A state after a source has added `change`. `amount` is the largest first variable.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION StateOf<Law> with_source([[maybe_unused]] const Law& law,
                                                     const StateOf<Law>& state, const StateOf<Law>& change,
                                                     [[maybe_unused]] RealOf<Law> amount) {
  if constexpr (has_with_source<Law>) {
    return law.with_source(state, change, amount);
  } else {
    return state + change;
  }
}

/// The state that a wall shows to `state`.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION StateOf<Law> mirror_image(const Law& law, const StateOf<Law>& state) {
  if constexpr (has_reflect<Law>) {
    return law.reflect(state);
  } else {
    return state;
  }
}

/// A bound on the speed of the waves between two states. An unphysical side, left or right, has no speed.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION RealOf<Law> face_speed(const Law& law, const StateOf<Law>& left,
                                                   const StateOf<Law>& right) {
  if constexpr (has_speed_range<Law>) {
    const auto range = law.speed_range(left, right);
    return larger(-range.lowest, range.highest);
  } else {
    const RealOf<Law> on_left = law.max_speed(left);
    const RealOf<Law> on_right = law.max_speed(right);
    // NOLINTNEXTLINE(misc-redundant-expression): false for NaN
    return Law::components == 1 || on_left == on_left ? larger(on_left, on_right) : on_right;
  }
}

/// Keep the result in a variable that is not const: GCC 12 leaves a const one in memory, and the loop scalar.
template <class Law>
KOKKOS_FORCEINLINE_FUNCTION RoeFace<Law::components, RealOf<Law>> roe_face(const Law& law,
                                                                           const StateOf<Law>& left,
                                                                           const StateOf<Law>& right) {
  if constexpr (has_roe_face<Law>) {
    return law.roe_face(left, right);
  } else {
    return {law.flux(left), law.flux(right), law.eigensystem(left).speeds, law.eigensystem(right).speeds,
            law.eigensystem(0.5 * (left + right))};
  }
}

template <class Real = double>
KOKKOS_FORCEINLINE_FUNCTION Eigensystem<1, Real> scalar_eigensystem(typename State<1, Real>::Real speed) {
  return {{{speed}}, {{{1}}}, {{{1}}}};
}

}  // namespace chronoflux
