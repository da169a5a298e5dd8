#pragma once

#include <cstdint>
#include <cstring>

#include "kernels/interface/rows.hpp"
#include "kernels/support/state.hpp"

namespace chronoflux {

/// A GPU team has this many threads, and the compiler budgets registers for it.
inline constexpr int gpu_team_size = 128;
/// Without the hint, a large kernel goes through constant memory, and each launch waits for the one before.
using TeamPolicy = Kokkos::TeamPolicy<Execution, Kokkos::LaunchBounds<gpu_team_size, 1>,
                                      Kokkos::Experimental::WorkItemProperty::HintLightWeight_t>;

/// `for_padded_cells` may visit this many cells, less one, past the end.
inline constexpr int cell_padding = 8;

KOKKOS_FORCEINLINE_FUNCTION double* row_of(const Rows& rows, std::int64_t row) {
  return rows.data + row * rows.stride;
}

/// The loops of one team over cells. The iterations of a loop must be independent. Every loop ends with a
/// barrier, and every thread gets a reduction's result, so code between loops runs alike on all threads.
/// Bodies capture by value. A host team is one thread, whose vector lanes run over the cells.
class Team {
 public:
  KOKKOS_INLINE_FUNCTION Team(const TeamPolicy::member_type& member, bool reverse)
      : member_(member), reverse_(reverse) {}

  /// Distinct among the teams that run at one time, and below `team_slots()`.
  KOKKOS_INLINE_FUNCTION int slot() const { return member_.league_rank(); }

  /// Runs `body()` on one thread.
  template <class Body>
  KOKKOS_INLINE_FUNCTION void once(const Body& body) const {
    for_few(1, [&](int) { body(); });
  }

#ifdef CHRONOFLUX_DEVICE_LOOPS
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_cells(int count, const Body& body) const {
    const bool reverse = !on_gpu() && reverse_;
    Kokkos::parallel_for(Kokkos::TeamVectorRange(member_, count),
                         [&](int i) { body(reverse ? count - 1 - i : i); });
    member_.team_barrier();
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_padded_cells(int count, const Body& body) const {
    for_cells(count, body);
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_cells_near_marks(int count, const double* marks,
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
  KOKKOS_FORCEINLINE_FUNCTION double sum_over_cells(int count, const Body& body) const {
    double total = 0;
    Kokkos::parallel_reduce(
        Kokkos::TeamVectorRange(member_, count), [&](int i, double& sum) { sum += body(i); },
        Kokkos::Sum<double>(total));
    member_.team_barrier();
    return total;
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION double max_over_cells(int count, const Body& body) const {
    double largest = 0;
    Kokkos::parallel_reduce(
        Kokkos::TeamVectorRange(member_, count), [&](int i, double& most) { most = larger(most, body(i)); },
        Kokkos::Max<double>(largest));
    member_.team_barrier();
    return larger(0, largest);
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION double max_over_few(int count, const Body& body) const {
    return max_over_cells(count, body);
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION bool any_cell(int count, const Body& body) const {
    return sum_over_cells(count, [&](int i) { return body(i) ? 1.0 : 0.0; }) > 0;
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION static constexpr bool on_gpu() { return !on_host; }
#else
  // Each loop is a function of its own with the whole body inlined. The body's local copy tells the compiler
  // that no store can change what it captured.
  template <class Body>
  CHRONOFLUX_CELL_LOOP void for_cells(int count, const Body& shared_body) const {
    const Body body = shared_body;
    CHRONOFLUX_SIMD()
    for (int i = 0; i < count; ++i) body(i);
  }

  /// Rounds the count up to whole vectors, which spares a costly body its scalar remainder. The extra cells
  /// must exist, and may hold anything.
  template <class Body>
  CHRONOFLUX_CELL_LOOP void for_padded_cells(int count, const Body& shared_body) const {
    const Body body = shared_body;
    const int padded = (count + host_vector_width - 1) & -host_vector_width;
    CHRONOFLUX_SIMD()
    for (int i = 0; i < padded; ++i) body(i);
  }

  /// Visits the cells whose mark is 1 rather than 0, and as `for_padded_cells` the others in their vectors.
  template <class Body>
  CHRONOFLUX_CELL_LOOP void for_cells_near_marks(int count, const double* marks,
                                                 const Body& shared_body) const {
    const Body body = shared_body;
    for (int first = next_mark(marks, 0, count); first < count; first = next_mark(marks, first, count)) {
      first &= -host_vector_width;
      CHRONOFLUX_SIMD()
      for (int lane = 0; lane < host_vector_width; ++lane) body(first + lane);
      first = std::min(first + host_vector_width, count);
    }
  }

  /// For loops too short or too irregular to vectorise.
  template <class Body>
  void for_few(int count, const Body& body) const {
    for (int i = 0; i < count; ++i) body(i);
  }

  template <class Body>
  CHRONOFLUX_CELL_LOOP double sum_over_cells(int count, const Body& shared_body) const {
    const Body body = shared_body;
    double sum = 0;
    CHRONOFLUX_SIMD(reduction(+ : sum))
    for (int i = 0; i < count; ++i) sum += body(i);
    return sum;
  }

  /// At least 0. Skips NaN.
  template <class Body>
  CHRONOFLUX_CELL_LOOP double max_over_cells(int count, const Body& shared_body) const {
    const Body body = shared_body;
    double most = 0;
    CHRONOFLUX_SIMD(reduction(max : most))
    for (int i = 0; i < count; ++i) most = larger(most, body(i));
    return most;
  }

  template <class Body>
  double max_over_few(int count, const Body& body) const {
    double most = 0;
    for (int i = 0; i < count; ++i) most = larger(most, body(i));
    return most;
  }

  /// Visits every cell, whatever the earlier ones returned.
  template <class Body>
  bool any_cell(int count, const Body& body) const {
    return sum_over_cells(count, [body](int i) { return body(i) ? 1.0 : 0.0; }) > 0;
  }

 private:
  /// The C library's search for a byte is the quickest scan there is, and only a 1 has bytes that are not 0.
  static int next_mark(const double* marks, int first, int end) {
    constexpr int top_byte_of_one = 0x3f;
    const void* const found = std::memchr(marks + first, top_byte_of_one, (end - first) * sizeof(double));
    if (found == nullptr) return end;
    return static_cast<int>((static_cast<const char*>(found) - reinterpret_cast<const char*>(marks)) /
                            sizeof(double));
  }
#endif
  const TeamPolicy::member_type& member_;
  [[maybe_unused]] bool reverse_;
};

}  // namespace chronoflux
