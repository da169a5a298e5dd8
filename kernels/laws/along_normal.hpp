#pragma once

#include "kernels/laws/traits.hpp"

namespace chronoflux {

/// A user's law of two dimensions, whose members take a normal, as the kernels see it.
template <class Given>
struct AlongNormal {
  static constexpr int components = Given::components;
  static constexpr int kernel_dimensions = 2;
  using U = State<components>;

  Given given;
  UnitNormal normal{1, 0};

  explicit AlongNormal(const Given& law) : given(law) {}
  explicit AlongNormal(const Parameters& parameters) : given(make_law<Given>(parameters)) {}

  KOKKOS_FORCEINLINE_FUNCTION AlongNormal facing(Facing wanted) const {
    AlongNormal along = *this;
    along.normal = {wanted.axis == 0 ? 1.0 : 0.0, wanted.axis == 0 ? 0.0 : 1.0};
    return along;
  }

#define CHRONOFLUX_OF_ONE_STATE(member)                               \
  template <class Law = Given>                                        \
  KOKKOS_FORCEINLINE_FUNCTION auto member(const U& u)                 \
      const->decltype(std::declval<const Law&>().member(u, normal)) { \
    return given.member(u, normal);                                   \
  }
#define CHRONOFLUX_OF_A_FACE(member)                                            \
  template <class Law = Given>                                                  \
  KOKKOS_FORCEINLINE_FUNCTION auto member(const U& left, const U& right)        \
      const->decltype(std::declval<const Law&>().member(left, right, normal)) { \
    return given.member(left, right, normal);                                   \
  }
  // The adapter has each member only if the law has.
  CHRONOFLUX_OF_ONE_STATE(flux)
  CHRONOFLUX_OF_ONE_STATE(max_speed)
  CHRONOFLUX_OF_ONE_STATE(eigensystem)
  CHRONOFLUX_OF_ONE_STATE(reflect)
  CHRONOFLUX_OF_A_FACE(roe_face)
  CHRONOFLUX_OF_A_FACE(roe_flux)
  CHRONOFLUX_OF_A_FACE(speed_range)
#undef CHRONOFLUX_OF_A_FACE
#undef CHRONOFLUX_OF_ONE_STATE

  template <class Law = Given, class = std::enable_if_t<has_keeps<Law>>>
  KOKKOS_FORCEINLINE_FUNCTION bool keeps(const U& before, const U& after, double fraction) const {
    return given.keeps(before, after, fraction);
  }
  template <class Law = Given, class = std::enable_if_t<has_plane_source<Law>>>
  KOKKOS_FORCEINLINE_FUNCTION U source(const U& u, double x, double y, double time) const {
    return given.source(u, x, y, time);
  }
  template <class Law = Given, class = std::enable_if_t<has_from_primitive<Law>>>
  U from_primitive(const U& primitive) const {
    return given.from_primitive(primitive);
  }
  template <class Law = Given, class = std::enable_if_t<has_defect<Law>>>
  const char* defect(const U& u) const {
    return given.defect(u);
  }
};

}  // namespace chronoflux
