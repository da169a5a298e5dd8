#pragma once

// In cylindrical and spherical geometry a cell holds the average over its volume V, and each flux acts
// through its face's area A. The pressure acts as a gradient, so only the rest of a flux is scaled by
// A Δx / V. In a gas at rest that rest is zero at every face.

#include "kernels/terms/term.hpp"

namespace chronoflux {

struct Curvature : Term {
  /// A Δx / V - 1, for each cell's two faces.
  enum Own { left_excess, right_excess };
  static constexpr int rows = 2;
  static constexpr int profile_rows = 2;
  static constexpr bool is_sided = true;
  static std::vector<double> profile(const Problem& problem, int cells) {
    std::vector<double> excess(std::size_t{2} * cells);
    for (int i = 0; i < cells; ++i) {
      const Shell shell = problem.shell(i, cells);
      excess[i] = shell.left_area / shell.mean_area - 1;
      excess[std::size_t{1} * cells + i] = shell.right_area / shell.mean_area - 1;
    }
    return excess;
  }
  static void describe(EquationInfo& info) { info.has_geometry = true; }

  explicit Curvature(const Problem& problem) { is_active = problem.geometry != Geometry::planar; }

  template <class Site>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_faces([[maybe_unused]] const Site& site) const {
    if constexpr (Site::Tile::D > 1) {
      const auto& tile = site.tile;
      site.team.for_cells(tile.along.faces(),
                          [law = tile.law, left = tile.left_of_faces(), right = tile.right_of_faces(),
                           behind = site.row(right_excess).shifted(-1), ahead = site.row(left_excess),
                           for_left = tile.for_left()[1], for_right = tile.for_right()[1]](int f) {
                            for_left[f] -= behind[f] * law.pressure(left(f));
                            for_right[f] -= ahead[f] * law.pressure(right(f));
                          });
    }
  }

  template <class Site>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_fluxes(const Site& site) const {
    const auto& tile = site.tile;
    site.team.for_cells(
        tile.along.faces(),
        [fluxes = tile.right_faces, behind = site.row(right_excess).shifted(-1),
         ahead = site.row(left_excess), for_left = tile.for_left(), for_right = tile.for_right()](int f) {
          for_left.store(f, for_left(f) + behind[f] * fluxes(f));
          for_right.store(f, for_right(f) + ahead[f] * fluxes(f));
        });
  }

  template <class Site, class U>
  KOKKOS_FORCEINLINE_FUNCTION void add_at_first_order([[maybe_unused]] const Site& site,
                                                      [[maybe_unused]] int face, [[maybe_unused]] U& left,
                                                      [[maybe_unused]] U& right,
                                                      [[maybe_unused]] SidedFlux<U>& sided) const {
    if constexpr (Site::Tile::D > 1) {
      sided.for_left[1] -= site.row(right_excess)[face - 1] * site.tile.law.pressure(left);
      sided.for_right[1] -= site.row(left_excess)[face] * site.tile.law.pressure(right);
    }
  }

  template <class Site, class U>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_first_order_flux(const Site& site, int face,
                                                           SidedFlux<U>& sided) const {
    sided.for_left = sided.for_left + site.row(right_excess)[face - 1] * sided.flux;
    sided.for_right = sided.for_right + site.row(left_excess)[face] * sided.flux;
  }
};

}  // namespace chronoflux
