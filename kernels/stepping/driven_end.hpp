#pragma once

// A driven end sets the states at its face, from what is imposed and what the reconstruction finds inside.

#include "kernels/interface/drive.hpp"
#include "kernels/laws/traits.hpp"
#include "kernels/support/views.hpp"

namespace chronoflux {

/// A case's boundaries, an outflow that faces its initial state from afar, and a tile's end within its level.
enum class EndKind { periodic, outflow, wall, inflow, driven, far_field, cut };

/// A `Drive` in the kernels' memory, with an item for each piece of its series.
struct DeviceDrive {
  VariableSet part;
  Block<double> pieces;
};

template <int D, class Real>
KOKKOS_FORCEINLINE_FUNCTION State<D, Real> values_at(const DeviceDrive& drive, double time) {
  int first = 0;
  for (auto count = static_cast<int>(drive.pieces.items()); count > 1; count -= count / 2) {
    if (item_of(drive.pieces, first + count / 2)[0][TimeSeries::start] <= time) first += count / 2;
  }
  const Row<double> piece = item_of(drive.pieces, first)[0];
  const double along =
      smaller(2, larger(0, (time - piece[TimeSeries::start]) * piece[TimeSeries::scale])) - 1;
  State<D, Real> values;
  CHRONOFLUX_UNROLL
  for (int k = 0; k < D; ++k) {
    double sum = 0;
    for (int power = TimeSeries::terms - 1; power >= 0; --power)
      sum = sum * along + piece[TimeSeries::coefficients + k * TimeSeries::terms + power];
    values[k] = static_cast<Real>(sum);
  }
  return values;
}

/// The slowest and the fastest of a state's waves, counted into the domain. NaN where they are not known.
template <class Law, class U>
KOKKOS_FORCEINLINE_FUNCTION SpeedRangeOf<RealOf<Law>> inward_speeds([[maybe_unused]] const Law& law,
                                                                    [[maybe_unused]] const U& state,
                                                                    [[maybe_unused]] int inward) {
  if constexpr (has_eigensystem<Law>) {
    const U speeds = law.eigensystem(state).speeds;
    constexpr int last = Law::components - 1;
    return {inward > 0 ? speeds[0] : -speeds[last], inward > 0 ? speeds[last] : -speeds[0]};
  } else {
    return {RealOf<Law>(not_a_number), RealOf<Law>(not_a_number)};
  }
}

/// Whether the law itself finds the state at the face. A whole state whose waves all enter needs no finding.
template <class Law, class U>
KOKKOS_FORCEINLINE_FUNCTION bool is_left_to_law(const Law& law, VariableSet part, const U& values,
                                                int inward) {
  return has_partial_drives<Law> && (part.members != 0 || !(inward_speeds(law, values, inward).lowest > 0));
}

/// The state that an end asks for. `inward` is 1 at the left end, and -1 at the right.
template <class Law, class U>
KOKKOS_FORCEINLINE_FUNCTION U wanted_state([[maybe_unused]] const Law& law, [[maybe_unused]] VariableSet part,
                                           const U& values, [[maybe_unused]] const U& inner,
                                           [[maybe_unused]] const U& initial, [[maybe_unused]] int inward) {
  if constexpr (has_partial_drives<Law>) {
    if (is_left_to_law(law, part, values, inward)) {
      // The law sees every end as the left one.
      const auto as_left = [&](const U& u) { return choose(inward > 0, u, law.reflect(u)); };
      return as_left(law.driven_end(part, as_left(values), as_left(inner), as_left(initial)));
    }
  }
  return values;
}

/// Sets the states on both sides of a driven face. Where the two are equal, every flux gives that state's
/// own. Otherwise the flux solves their Riemann problem, which takes from each what its waves bring.
template <class Law, class U>
KOKKOS_FORCEINLINE_FUNCTION void drive_face(const Law& law, const DeviceDrive& drive, double time,
                                            const U& initial, int inward, U& inner, U& outer) {
  using Real = RealOf<Law>;
  constexpr int D = Law::components;
  // A film that drains off a beach must not keep the tide out.
  constexpr Real film_share = Real(0.01);
  const U values = values_at<D, Real>(drive, time);
  const U wanted = wanted_state(law, drive.part, values, inner, initial, inward);
  const auto wanted_speeds = inward_speeds(law, wanted, inward);
  const bool can_be_overrun =
      D == 1 ? !(wanted_speeds.highest < 0) : has_keeps<Law> && inner[0] < film_share * wanted[0];
  if (inward_speeds(law, inner, inward).highest < 0 && !can_be_overrun) {
    outer = inner;
    return;
  }
  outer = wanted;
  if (is_left_to_law(law, drive.part, values, inward) ||
      (D > 1 && wanted_speeds.lowest > 0 && inward_speeds(law, 0.5 * (wanted + inner), inward).lowest > 0))
    inner = wanted;
}

}  // namespace chronoflux
