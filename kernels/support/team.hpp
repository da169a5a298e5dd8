#pragma once

#include <cstdint>

#include "kernels/support/views.hpp"

namespace chronoflux {

/// A GPU team has at most this many threads, and the compiler budgets registers for it.
inline constexpr int largest_team = 256;
/// Without the hint, a large kernel goes through constant memory, and each launch waits for the one before.
template <class Bounds>
using BoundedTeamPolicy =
    Kokkos::TeamPolicy<Execution, Bounds, Kokkos::Experimental::WorkItemProperty::HintLightWeight_t>;
using UsualBounds = Kokkos::LaunchBounds<largest_team, 1>;
using TeamPolicy = BoundedTeamPolicy<UsualBounds>;

/// `for_padded_cells` may visit this many cells, less one, past the end.
template <class Real>
inline constexpr int cell_padding = host_vector_width == 1
                                        ? 1
                                        : host_vector_width* static_cast<int>(sizeof(double) / sizeof(Real));

/// The loops of one team over cells. The iterations of a loop must be independent. Every loop ends with a
/// barrier, and every thread gets a reduction's result, so code between loops runs alike on all threads.
/// Bodies capture by value. A host team is one thread, whose vector lanes run over the cells.
template <class Real>
class Team {
 public:
#ifdef CHRONOFLUX_DEVICE_LOOPS
  static constexpr bool has_team_threads = true;
#else
  static constexpr bool has_team_threads = false;
#endif

  KOKKOS_INLINE_FUNCTION Team(const TeamPolicy::member_type& member, bool reverse)
      : member_(member), reverse_(reverse) {}

  /// Distinct among the teams of a launch, and below `team_slots()`.
  KOKKOS_INLINE_FUNCTION int slot() const {
    return member_.league_rank() + (has_team_threads ? 0 : member_.team_rank());
  }
  /// For the team functions of Kokkos Kernels, which leave the barrier to their caller.
  KOKKOS_INLINE_FUNCTION const TeamPolicy::member_type& member() const { return member_; }
  KOKKOS_FORCEINLINE_FUNCTION void barrier() const {
    if (has_team_threads) team_barrier(member_);
  }

  /// Runs `body()` on one thread.
  template <class Body>
  KOKKOS_INLINE_FUNCTION void once(const Body& body) const {
    for_few(1, [&](int) { body(); });
  }

  /// sums[i] is the sum of the terms up to and with term i.
  template <class Term>
  KOKKOS_INLINE_FUNCTION void running_sum(int count, const Row<Real>& sums, const Term& term) const {
    Kokkos::parallel_scan(Kokkos::TeamThreadRange(member_, count), [&](int i, Real& sum, bool is_final) {
      sum += term(i);
      if (is_final) sums[i] = sum;
    });
    barrier();
  }

#ifdef CHRONOFLUX_DEVICE_LOOPS
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_cells(int count, const Body& body) const {
    for_own_cells(count, body);
    barrier();
  }

  /// Visits every cell, whatever the earlier ones returned.
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION bool any_cell(int count, const Body& body) const {
    bool found = false;
    for_own_cells(count, [&](int i) { found = body(i) || found; });
    return any_in_team(member_, found);
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_padded_cells(int count, const Body& body) const {
    for_cells(count, body);
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_cells_near_marks(int count, const Row<Real>& marks,
                                                        const Body& body) const {
    for_cells(count, [&](int i) {
      if (marks[i] > 0) body(i);
    });
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_few(int count, const Body& body) const {
    for_cells(count, body);
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION Real sum_over_cells(int count, const Body& body) const {
    Real total = 0;
    Kokkos::parallel_reduce(
        Kokkos::TeamThreadRange(member_, count), [&](int i, Real& sum) { sum += body(i); },
        Kokkos::Sum<Real>(total));
    barrier();
    return total;
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION Real max_over_cells(int count, const Body& body, Real least = 0) const {
    Real largest = least;
    Kokkos::parallel_reduce(
        Kokkos::TeamThreadRange(member_, count), [&](int i, Real& most) { most = larger(most, body(i)); },
        Kokkos::Max<Real>(largest));
    barrier();
    return larger(least, largest);
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION Real max_over_few(int count, const Body& body, Real least = 0) const {
    return max_over_cells(count, body, least);
  }

 private:
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_own_cells(int count, const Body& body) const {
    const bool reverse = on_host && reverse_;
    CHRONOFLUX_KEEP_ROLLED
    for (int i = member_.team_rank(); i < count; i += member_.team_size()) body(reverse ? count - 1 - i : i);
  }

#else
  // Each loop is a function of its own with the whole body inlined. The body's local copy tells the compiler
  // that no store can change what it captured.
  template <class Body>
  CHRONOFLUX_CELL_LOOP void for_cells(int count, const Body& shared_body) const {
    const Body body = shared_body;
    CHRONOFLUX_SIMD()
    for (int i = 0; i < count; ++i) body(i);
  }

  /// Several loops of one length, whose bodies `body_of(run)` makes.
  template <class Maker>
  CHRONOFLUX_CELL_LOOP void for_runs(int runs, int count, const Maker& shared_maker) const {
    const Maker body_of = shared_maker;
    for (int run = 0; run < runs; ++run) {
      auto body = body_of(run);
      CHRONOFLUX_SIMD()
      for (int i = 0; i < count; ++i) body(i);
    }
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION bool any_cell(int count, const Body& body) const {
    return sum_over_cells(count, [body](int i) { return body(i) ? Real(1) : Real(0); }) > 0;
  }

  /// Rounds the count up to whole vectors, which spares a costly body its scalar remainder. The extra cells
  /// must exist, and may hold anything.
  template <class Body>
  CHRONOFLUX_CELL_LOOP void for_padded_cells(int count, const Body& shared_body) const {
    const Body body = shared_body;
    const int padded = (count + lanes - 1) & -lanes;
    CHRONOFLUX_SIMD()
    for (int i = 0; i < padded; ++i) body(i);
  }

  /// Visits the cells whose mark is positive, and as `for_padded_cells` the others in their vectors.
  template <class Body>
  CHRONOFLUX_CELL_LOOP void for_cells_near_marks(int count, const Row<Real>& marks,
                                                 const Body& shared_body) const {
    const Body body = shared_body;
    for (int first = 0; first < count; first += lanes) {
      Real marked = 0;
      CHRONOFLUX_UNROLL
      for (int lane = 0; lane < lanes; ++lane) marked += marks[first + lane];
      if (marked == 0) continue;
      CHRONOFLUX_SIMD()
      for (int lane = 0; lane < lanes; ++lane) body(first + lane);
    }
  }

  /// For loops too short, too rare or too irregular to vectorise.
  template <class Body>
  void for_few(int count, const Body& body) const {
    for (int i = 0; i < count; ++i) body(i);
  }

  template <class Body>
  CHRONOFLUX_CELL_LOOP Real sum_over_cells(int count, const Body& shared_body) const {
    const Body body = shared_body;
    Real sum = 0;
    CHRONOFLUX_SIMD(reduction(+ : sum))
    for (int i = 0; i < count; ++i) sum += body(i);
    return sum;
  }

  /// Skips NaN.
  template <class Body>
  CHRONOFLUX_CELL_LOOP Real max_over_cells(int count, const Body& shared_body, Real least = 0) const {
    const Body body = shared_body;
    Real most = least;
    CHRONOFLUX_SIMD(reduction(max : most))
    for (int i = 0; i < count; ++i) most = larger(most, body(i));
    return most;
  }

  template <class Body>
  Real max_over_few(int count, const Body& body, Real least = 0) const {
    for (int i = 0; i < count; ++i) least = larger(least, body(i));
    return least;
  }

 private:
  static constexpr int lanes = cell_padding<Real>;
#endif
  const TeamPolicy::member_type& member_;
  [[maybe_unused]] bool reverse_;
};

/// Long rows are cut into pieces, so that a few of them still occupy every team.
struct Pieces {
  static constexpr int longest = 8192;

  int cells;

  constexpr int count() const { return (cells - 1) / longest + 1; }
  constexpr int start(std::int64_t piece) const { return static_cast<int>(piece % count()) * longest; }
  constexpr int length(std::int64_t piece) const {
    return cells - start(piece) < longest ? cells - start(piece) : longest;
  }
};

}  // namespace chronoflux
