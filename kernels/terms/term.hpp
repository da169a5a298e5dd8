#pragma once

// A term is an optional part of a law beside its flux, such as a bed or friction. It acts in one of two ways.
// It may add to the flux at a face, and add something else for the cell on its left than for the cell on its
// right; the update and the positivity limiter know only these two sums. Or it may change each cell's state
// once the fluxes have acted. A law lists its own terms as `using KernelTerms = TermList<...>`.

#include <vector>

#include "kernels/interface/problem.hpp"
#include "kernels/laws/traits.hpp"
#include "kernels/support/views.hpp"

namespace chronoflux {

/// A face's flux, and what terms add to it for each of its two cells.
template <class U>
struct SidedFlux {
  U flux;
  U for_left;
  U for_right;

  KOKKOS_FORCEINLINE_FUNCTION U out_of_left() const { return flux + for_left; }
  KOKKOS_FORCEINLINE_FUNCTION U into_right() const { return flux + for_right; }
};

/// The defaults of a term. A term is trivially copyable, and has a constructor from a `Problem` that sets
/// `is_active`. The `site` of each hook is a `TermSite`. Hooks run only while the term is active, and in the
/// order in which they stand here.
struct Term {
  /// Of its own in a tile's workspace. The first `profile_rows` of them hold its `profile`.
  static constexpr int rows = 0;
  static constexpr int profile_rows = 0;
  /// Whether it adds to `for_left` and `for_right`. In a plane, only such a term has its profile along x. The
  /// pass along y ends a stage, and calls `add_to_cells` with states that are turned to face y.
  static constexpr bool is_sided = false;
  /// Row after row, a value for each cell of a grid.
  static std::vector<double> profile(const Problem& /*problem*/, int /*cells*/) { return {}; }
  /// Tells the case reader of the keys that it serves.
  static void describe(EquationInfo& /*info*/) {}

  bool is_active = false;

  /// Once for a tile, before its steps.
  template <class Site>
  KOKKOS_FORCEINLINE_FUNCTION void prepare(const Site& /*site*/) {}
  /// May put another row in the first variable's place in the reconstruction.
  template <class Site, class Real>
  KOKKOS_FORCEINLINE_FUNCTION void before_reconstruction(const Site& /*site*/, Row<Real>& /*first*/) const {}
  /// Adds to the tile's `for_left` and `for_right`. It may also change the face values that the flux will
  /// see.
  template <class Site>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_faces(const Site& /*site*/) const {}
  /// The same once the fluxes are known, which it may change too.
  template <class Site>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_fluxes(const Site& /*site*/) const {}

  // The last two for one face at first order, where the states are its cells' averages. One thread runs them.
  template <class Site, class U>
  KOKKOS_FORCEINLINE_FUNCTION void add_at_first_order(const Site& /*site*/, int /*face*/, U& /*left*/,
                                                      U& /*right*/, SidedFlux<U>& /*sided*/) const {}
  template <class Site, class U>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_first_order_flux(const Site& /*site*/, int /*face*/,
                                                           SidedFlux<U>& /*sided*/) const {}

  /// `stepped` holds a forward Euler step from `site.state`, with the terms before this one.
  template <class Site, class States>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_cells(const Site& /*site*/, const States& /*stepped*/) const {}
};

/// Where an active term's rows start. Those that are not active have none.
struct TermRows {
  int workspace = 0;
  int profiles = 0;
};

template <class... Each>
struct TermList : Each... {
  explicit TermList([[maybe_unused]] const Problem& problem) : Each(problem)... {}

  static constexpr bool any_is_sided = (false || ... || Each::is_sided);

  static void describe([[maybe_unused]] EquationInfo& info) { (Each::describe(info), ...); }

  /// Those of the active terms, one after another.
  std::vector<double> profiles([[maybe_unused]] const Problem& problem, [[maybe_unused]] int cells) const {
    std::vector<double> all;
    [[maybe_unused]] const auto add = [&](const std::vector<double>& profile) {
      all.insert(all.end(), profile.begin(), profile.end());
    };
    ((Each::is_active ? add(Each::profile(problem, cells)) : void()), ...);
    return all;
  }

  KOKKOS_FORCEINLINE_FUNCTION bool any_is_active() const { return (false || ... || Each::is_active); }
  TermRows all_rows() const {
    return {(0 + ... + (Each::is_active ? Each::rows : 0)),
            (0 + ... + (Each::is_active ? Each::profile_rows : 0))};
  }

  /// Calls `visit(term, first of its rows)` for each active term of a list.
  template <class List, class Visit>
  KOKKOS_FORCEINLINE_FUNCTION static void for_active([[maybe_unused]] List& list,
                                                     [[maybe_unused]] const Visit& visit) {
    [[maybe_unused]] TermRows first;
    ((list.Each::is_active
          ? (visit(static_cast<std::conditional_t<std::is_const_v<List>, const Each&, Each&>>(list), first),
             void(first = {first.workspace + Each::rows, first.profiles + Each::profile_rows}))
          : void()),
     ...);
  }
};

/// Averages of a quantity per unit time on a grid, times its cell width. A step multiplies them by Δt / Δx,
/// and so meets no unit of time.
inline std::vector<double> per_crossing(const std::vector<double>& rates, int rows, const Problem& problem,
                                        int cells) {
  std::vector<double> values = average_onto(rates, rows, cells);
  for (double& value : values) value *= problem.length / cells;
  return values;
}

}  // namespace chronoflux
