#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/laws/state_kernels.hpp"

namespace chronoflux {

/// A difference below this share of the values is taken for rounding.
inline constexpr double rounding_share = 1e-13;

/// The least height of a jump or pulse that stands alone, above `noise`; 0 if there is none. A stretch of
/// faces stands alone if it changes four times as much as twice its length on either side. `jumps` holds the
/// size of each face's jump, and has room for half as many again. The sums over ever longer stretches take
/// turns in the two parts.
KOKKOS_INLINE_FUNCTION double weakest_feature(const Team<double>& team, Row<double> jumps, int count,
                                              bool periodic, double noise) {
  constexpr int span = 10;
  double inverse = 0;
  Row<double> longer = jumps.shifted(count);
  for (; count >= span; count = (count + 1) / 2) {
    const auto pair = [=](int first) {
      double sum = 0;
      for (int j = first; j < first + 2; ++j) {
        if (periodic || (j >= 0 && j < count)) sum += jumps[j < 0 ? j + count : (j < count ? j : j - count)];
      }
      return sum;
    };
    inverse = larger(inverse, team.max_over_few(count, [=](int i) {
      const double height = pair(i);
      if (!(height > noise)) return 0.0;
      return height > 4 * larger(pair(i - 4) + pair(i - 2), pair(i + 2) + pair(i + 4)) ? 1 / height : 0.0;
    }));
    team.for_few((count + 1) / 2,
                 [=](int i) { longer[i] = jumps[2 * i] + (2 * i + 1 < count ? jumps[2 * i + 1] : 0); });
    const Row<double> used = jumps;
    jumps = longer;
    longer = used;
  }
  return inverse > 0 ? 1 / inverse : 0;
}

/// What a `Surveyor` finds; `Survey` explains the members.
template <int D>
struct SurveyValues {
  State<D> sizes;
  State<D> wave_units;
  double variation;
  double weakest;
  double contact_speed;
  bool has_void;
};

/// Measures one time level, with one team. It runs once in a run, so its loops are not vectorised.
template <class Law>
struct Surveyor {
  static constexpr int D = Law::components;
  using U = State<D>;

  Law law;
  Field<D, double> state;
  Row<double> bed;  ///< May not exist.
  int cells;
  bool periodic;
  Row<double> jumps;

  KOKKOS_FORCEINLINE_FUNCTION SurveyValues<D> measure(const Team<double>& team) const {
    SurveyValues<D> found{};
    found.sizes = sizes(team);
    found.wave_units = wave_units(found.sizes);
    const double height =
        bed.exists() ? team.max_over_few(cells, [&](int i) { return math::fabs(bed[i]); }) : 0;
    constexpr double void_share = 1e-6;
    found.has_void = has_keeps<Law> && team.max_over_few(cells, [&](int i) {
      return state[0][i] < void_share * found.sizes[0] ? 1.0 : 0.0;
    }) > 0;
    const double noise = rounding_share * (found.sizes[0] + height);

    team.for_few(cells, [&](int face) { jumps[face] = jump_size(face, found); });
    found.variation = team.max_over_few(cells, [&](int face) { return jumps[face]; });
    for (int k = 0; k < D; ++k)
      found.variation = larger(found.variation, range(team, k) * (found.sizes[0] / found.sizes[k]));
    if (found.variation > noise) {
      found.contact_speed = team.max_over_few(cells, [&](int face) {
        return jumps[face] > noise && is_sharp(face) ? contact_speed(face, found) : 0.0;
      });
      const double feature = weakest_feature(team, jumps, cells, periodic, noise);
      found.weakest =
          smaller(feature > 0 ? smaller(feature, found.variation) : found.variation, thinnest(team));
    } else {
      found.variation = 0;
    }
    return found;
  }

 private:
  /// The states beside the face that lies left of a cell, as far as they stand above its bed.
  struct Sides {
    U left;
    U right;
  };

  KOKKOS_INLINE_FUNCTION Sides sides(int face) const {
    const int before = face > 0 ? face - 1 : (periodic ? cells - 1 : 0);
    Sides both{state(before), state(face)};
    if (bed.exists()) {
      both.left[0] = larger(0, both.left[0] - larger(0, bed[face] - bed[before]));
      both.right[0] = larger(0, both.right[0] - larger(0, bed[before] - bed[face]));
    }
    return both;
  }

  KOKKOS_INLINE_FUNCTION U sizes(const Team<double>& team) const {
    const double speed = team.max_over_few(cells, [&](int i) { return law.max_speed(state(i)); });
    U found;
    for (int k = 0; k < D; ++k) {
      found[k] = team.max_over_few(cells, [&](int i) {
        return larger(math::fabs(state(i)[k]),
                      D > 1 && speed > 0 ? math::fabs(law.flux(state(i))[k]) / speed : 0);
      });
      if (turns<Law> && k == 2) found[k] = found[1] = larger(found[1], found[k]);
      if (found[k] == 0) found[k] = 1;
    }
    return found;
  }

  /// A user's eigenvectors may have any length, and a first entry of 0.
  KOKKOS_INLINE_FUNCTION U wave_units([[maybe_unused]] const U& size) const {
    U units;
    for (int wave = 0; wave < D; ++wave) {
      units[wave] = 0;
      if constexpr (D > 1 && has_eigensystem<Law> && !turns<Law>) {
        const U right = law.eigensystem(state(0)).right[wave];
        for (int k = 0; k < D && !(units[wave] > 0); ++k)
          units[wave] = math::fabs(right[k]) * (size[0] / size[k]);
      }
      if (!(units[wave] > 0 && 0 * units[wave] == 0)) units[wave] = 1;
    }
    return units;
  }

  KOKKOS_INLINE_FUNCTION double jump_size(int face, const SurveyValues<D>& found) const {
    const Sides both = sides(face);
    const U jump = both.right - both.left;
    double size = 0;
    if constexpr (D > 1 && has_eigensystem<Law>) {
      const Eigensystem<D> waves = law.eigensystem(0.5 * (both.left + both.right));
      for (int k = 0; k < D; ++k) size += math::fabs(dot(waves.left[k], jump)) * found.wave_units[k];
    } else {
      for (int k = 0; k < D; ++k)
        size = larger(size, math::fabs(jump[k]) * (found.sizes[0] / found.sizes[k]));
    }
    return 0 * size == 0 ? size : 0;
  }

  /// Over a bed, the first variable's is that of the water's surface.
  KOKKOS_INLINE_FUNCTION double range(const Team<double>& team, int k) const {
    const bool surface = k == 0 && bed.exists();
    const auto value = [&](int i) { return state[k][i] + (surface ? bed[i] : 0); };
    const auto counts = [&](int i) { return !surface || state[0][i] > 0; };
    const double highest = team.max_over_few(
        cells, [&](int i) { return counts(i) ? value(i) : -infinity; }, -infinity);
    return team.max_over_few(cells, [&](int i) { return counts(i) ? highest - value(i) : 0; });
  }

  /// Waves in thin gas or shallow water are as weak as it is thin, whether or not they are there at first.
  /// This is the least, over twenty stretches that are nowhere empty, of a stretch's largest density.
  KOKKOS_INLINE_FUNCTION double thinnest(const Team<double>& team) const {
    double least = infinity;
    const int stretches = cells < 20 ? cells : 20;
    for (std::int64_t stretch = 0; has_keeps<Law> && stretch < stretches; ++stretch) {
      const auto first = static_cast<int>(stretch * cells / stretches);
      const auto count = static_cast<int>((stretch + 1) * cells / stretches) - first;
      const Row<double> density = state[0].shifted(first);
      if (team.max_over_few(count, [&](int i) { return density[i] > 0 ? 0.0 : 1.0; }) > 0) continue;
      least = smaller(least, team.max_over_few(count, [&](int i) { return density[i]; }));
    }
    return least;
  }

  KOKKOS_INLINE_FUNCTION bool is_sharp(int face) const {
    const auto at = [&](int j) {
      return periodic || (j >= 0 && j < cells) ? jumps[(j % cells + cells) % cells] : 0;
    };
    return jumps[face] > 3 * larger(at(face - 3), at(face + 3));
  }

  /// Without eigenvectors, any of the waves may be a contact.
  KOKKOS_INLINE_FUNCTION double contact_speed(int face, [[maybe_unused]] const SurveyValues<D>& found) const {
    const Sides both = sides(face);
    const U mean = 0.5 * (both.left + both.right);
    if constexpr (has_eigensystem<Law>) {
      // A wave whose speed changes across it by more than this share of itself keeps its own shape. At that
      // strength, WENO7 overshoots a shock of Burgers' equation by about 1%.
      constexpr double steepening = 0.4;
      constexpr double least_share = 0.1;
      constexpr double probe = 1e-3;
      const Eigensystem<D> waves = law.eigensystem(mean);
      double fastest = 0;
      for (int k = 0; k < D; ++k) {
        const double strength = dot(waves.left[k], both.right - both.left);
        if (math::fabs(strength) * found.wave_units[k] < least_share * jumps[face]) continue;
        const double moved = law.eigensystem(mean + (probe * strength) * waves.right[k]).speeds[k];
        const double speed = math::fabs(waves.speeds[k]);
        if (math::fabs(moved - waves.speeds[k]) < probe * steepening * speed)
          fastest = larger(fastest, speed);
      }
      return fastest;
    } else {
      return law.max_speed(mean);
    }
  }
};

template <class Law>
struct SurveyKernel {
  using Real = double;

  Block<Subject<Law>> subjects;
  Rows states;
  Rows beds;
  Rows jumps;
  Block<SurveyValues<Law::components>> results;
  int axis;

  KOKKOS_FUNCTION void operator()(const Team<double>& team, std::int64_t item,
                                  Table<double> /*workspace*/) const {
    const Subject<Law>& subject = value_of(subjects, item);
    const Surveyor<Law> surveyor{law_along(subject.law, {axis}),
                                 item_as<double>(states, item),
                                 beds.exists() ? item_as<double>(beds, item)[0] : Row<double>{},
                                 states.extents.cells,
                                 subject.periodic,
                                 item_as<double>(jumps, item)[0]};
    const auto found = surveyor.measure(team);
    team.once([&] { value_of(results, item) = found; });
  }
};

}  // namespace chronoflux
