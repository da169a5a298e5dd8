#pragma once

#include "kernels/terms/geometry.hpp"
#include "kernels/terms/source.hpp"
#include "kernels/terms/viscosity.hpp"

namespace chronoflux {

template <class... Lists>
struct Joined;
template <class List>
struct Joined<List> {
  using Type = List;
};
template <class... First, class... Second, class... Rest>
struct Joined<TermList<First...>, TermList<Second...>, Rest...>
    : Joined<TermList<First..., Second...>, Rest...> {};

template <bool Suits, class One>
using TermIf = std::conditional_t<Suits, TermList<One>, TermList<>>;

// It builds on the stepper, which includes this file.
template <class Real>
struct Bed;

template <class Law, class = void>
struct OwnTerms {
  using List =
      TermIf<has_hydrostatic_pressure<Law> && Law::components == 2 && !is_planar<Law>, Bed<RealOf<Law>>>;
};
template <class Law>
struct OwnTerms<Law, std::void_t<typename Law::KernelTerms>> {
  using List = typename Law::KernelTerms;
};

/// A scalar law has none. A system's acts on variable 1, if the law is built in or is a gas as HLLC sees it.
template <class Law>
inline constexpr bool has_known_pressure = Law::components == 1 ||
                                           (has_pressure<Law> && (has_units<Law> || (Law::components == 3 &&
                                                                                     has_eigensystem<Law>)));

/// A law without terms or driven ends. On a GPU, code that never runs still takes registers, so a problem
/// that has none of them gets a kernel of its own.
template <class Law>
struct Bare : Law {
  using Law::Law;
  Bare() = default;
  KOKKOS_FORCEINLINE_FUNCTION explicit Bare(const Law& law) : Law(law) {}
};
template <class Law>
inline constexpr bool is_bare = false;
template <class Law>
inline constexpr bool is_bare<Bare<Law>> = true;

/// A plane's bare kernel also leaves WENO7, the limiter and the level's speed to the full one.
template <class Law>
inline constexpr bool is_lean = is_bare<Law>&& is_planar<Law>;

/// A law's own terms, and those that any law may have. Friction must see what sources add, and the geometry
/// what all others make of the faces.
template <class Law>
using TermsOf = std::conditional_t<
    is_bare<Law>, TermList<>,
    typename Joined<
        TermList<SteadySource<Law::components, RealOf<Law>>>,
        TermIf<is_planar<Law> ? has_plane_source<Law> : has_source<Law>, LawSource<is_planar<Law> ? 2 : 1>>,
        typename OwnTerms<Law>::List, TermIf<Law::components == 1, Viscosity<RealOf<Law>>>,
        TermIf<has_known_pressure<Law> && !is_planar<Law>, Curvature>>::Type>;

}  // namespace chronoflux
