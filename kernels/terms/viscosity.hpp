#pragma once

#include "kernels/stepping/driven_end.hpp"
#include "kernels/terms/term.hpp"

namespace chronoflux {

/// Adds -ν u_x to a scalar law's flux.
template <class Real>
struct Viscosity : Term {
  double viscosity;

  explicit Viscosity(const Problem& problem) : viscosity(problem.viscosity) { is_active = viscosity > 0; }

  template <class Site>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_fluxes(const Site& site) const {
    const auto& tile = site.tile;
    const Real speed = speed_at(site);
    const Row<Real> u = site.state[0];
    const Row<Real> fluxes = tile.right_faces[0];
    // The difference of fourth order, from cell averages, needs two cells on each side.
    const int reach = site.method.order > 3 ? 2 : 1;
    const Real correction = site.method.order > 3 ? Real(1.0 / 12) : 0;
    const int first = tile.left == EndKind::driven ? 1 : 0;
    const int count = tile.along.cells + (tile.right == EndKind::driven ? 0 : 1) - first;
    site.team.for_cells(count * tile.along.stride(), [=, along = tile.along](int inner) {
      const int f = inner + first * along.stride();
      const Real near = u[f] - u[f - along.stride()];
      const Real far = u[f + (reach - 1) * along.stride()] - u[f - reach * along.stride()];
      fluxes[f] -= speed * (near + correction * (3 * near - far));
    });
    if (tile.left != EndKind::driven && tile.right != EndKind::driven) return;
    site.team.for_few(2 * tile.along.stride(), [&](int index) {
      const int end = index % 2;
      const int f = end * tile.along.entries() + index / 2;
      if (tile.end(end) == EndKind::driven) fluxes[f] -= speed * rise_at(site, f);
    });
  }

  template <class Site, class U>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_first_order_flux(const Site& site, int face,
                                                           SidedFlux<U>& sided) const {
    sided.flux[0] -= speed_at(site) * rise_at(site, face);
  }

  /// ν / Δx
  template <class Site>
  KOKKOS_FORCEINLINE_FUNCTION Real speed_at(const Site& site) const {
    return static_cast<Real>(viscosity / site.tile.member.cell_width);
  }

  /// Δx u_x, from the two nearest values. At a driven end, one of them is the imposed one.
  template <class Site>
  KOKKOS_FORCEINLINE_FUNCTION static Real rise_at(const Site& site, int face) {
    const auto& tile = site.tile;
    const Row<Real> u = site.state[0];
    const int stride = tile.along.stride();
    const int end = face < stride ? 0 : 1;
    const int line = face - end * tile.along.entries();
    if (line < 0 || line >= stride || tile.end(end) != EndKind::driven) return u[face] - u[face - stride];
    const Real imposed = values_at<1, Real>(tile.values_at_end(end, line).drive, site.time)[0];
    return 2 * (end == 0 ? u[face] - imposed : imposed - u[face - stride]);
  }
};

}  // namespace chronoflux
