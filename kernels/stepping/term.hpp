#pragma once

// A term is an optional part of a law beside its flux, such as a bed. All terms act in one way: they add to
// the flux at a face, and may add something else for the cell on its left than for the cell on its right. A
// source s adds -s Δx/2 to what a cell loses on its right, and s Δx/2 to what it gains on its left. The
// update and the positivity limiter know only these two sums. A law lists its terms as `using KernelTerms =
// TermList<...>`.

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
/// `is_active`. The `site` of each hook is a `TermSite`. Hooks run only while the term is active.
struct Term {
  /// Of its own in a tile's workspace.
  static constexpr int rows = 0;
  static constexpr bool reads_bed = false;
  /// Whether it adds to a variable's flux.
  static constexpr bool acts_on(int /*variable*/) { return true; }
  /// A value for each cell of a grid, which its first row then holds; empty for none.
  static std::vector<double> profile(const Problem& /*problem*/, int /*cells*/) { return {}; }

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
  /// The same for one face at first order, where the states are its cells' averages. One thread runs it.
  template <class Site, class U>
  KOKKOS_FORCEINLINE_FUNCTION void add_at_first_order(const Site& /*site*/, int /*face*/, U& /*left*/,
                                                      U& /*right*/, SidedFlux<U>& /*sided*/) const {}
};

template <class... Each>
struct TermList : Each... {
  static constexpr int count = sizeof...(Each);
  static constexpr int rows = (0 + ... + Each::rows);
  static constexpr bool reads_bed = (false || ... || Each::reads_bed);
  static constexpr bool acts_on([[maybe_unused]] int variable) {
    return (false || ... || Each::acts_on(variable));
  }

  TermList() = default;
  explicit TermList([[maybe_unused]] const Problem& problem) : Each(problem)... {}

  /// One after another, with zeros for a term that has none.
  static std::vector<double> profiles([[maybe_unused]] const Problem& problem, int cells) {
    std::vector<double> all;
    [[maybe_unused]] const auto add = [&](std::vector<double> profile) {
      profile.resize(cells);
      all.insert(all.end(), profile.begin(), profile.end());
    };
    (add(Each::profile(problem, cells)), ...);
    return all;
  }

  KOKKOS_FORCEINLINE_FUNCTION bool any_is_active() const { return (false || ... || Each::is_active); }

  /// Calls `visit(term, index, first of its rows)` for each active term of a list.
  template <class List, class Visit>
  KOKKOS_FORCEINLINE_FUNCTION static void for_active([[maybe_unused]] List& list,
                                                     [[maybe_unused]] const Visit& visit) {
    [[maybe_unused]] int index = 0;
    [[maybe_unused]] int row = 0;
    ((list.Each::is_active
          ? visit(static_cast<std::conditional_t<std::is_const_v<List>, const Each&, Each&>>(list), index,
                  row)
          : void(),
      ++index, row += Each::rows),
     ...);
  }
};

template <class Law, class = void>
struct LawTerms {
  using List = TermList<>;
};
template <class Law>
struct LawTerms<Law, std::void_t<typename Law::KernelTerms>> {
  using List = typename Law::KernelTerms;
};

template <class Law>
using TermsOf = typename LawTerms<Law>::List;

}  // namespace chronoflux
