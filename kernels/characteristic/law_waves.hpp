#pragma once

// The only characteristic kernels that depend on the law.

#include <vector>

#include "kernels/characteristic/lookup.hpp"
#include "kernels/laws/traits.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {

template <class Law>
struct SpeedsKernel {
  static constexpr int D = Law::components;
  using Real = RealOf<Law>;

  Law law;
  Rows states;
  Real ratio;
  Real limit;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t row, Table<Real> /*workspace*/) const {
    const Field<D, Real> field = item_as<Real>(states, row);
    team.for_cells(field.extent, [field, self = *this](int i) {
      StateOf<Law> speeds = self.ratio * self.law.eigensystem(field(i)).speeds;
      CHRONOFLUX_UNROLL
      for (int k = 0; k < D; ++k) {
        speeds[k] = 0 * speeds[k] == 0 ? larger(-self.limit, smaller(self.limit, speeds[k])) : 0;
      }
      field.store(i, speeds);
    });
  }
};

/// Stores the rows `left` and their inverse. `guide` holds the right eigenvectors of a state like theirs.
template <int D, class Real>
KOKKOS_FORCEINLINE_FUNCTION void store_basis(const Eigensystem<D, Real>& guide,
                                             const State<D, Real> (&left)[D], const Table<float>& out,
                                             int face) {
  // Column operations turn left * right, which starts near the identity and needs no pivoting, into it.
  State<D, Real> right[D];
  CHRONOFLUX_UNROLL
  for (int k = 0; k < D; ++k) right[k] = guide.right[k];
  CHRONOFLUX_UNROLL
  for (int k = 0; k < D; ++k) {
    right[k] = (1 / dot(left[k], right[k])) * right[k];
    CHRONOFLUX_UNROLL
    for (int other = 0; other < D; ++other) {
      if (other != k) right[other] = right[other] - dot(left[k], right[other]) * right[k];
    }
  }
  // Where families merge or the state is dry, each variable is carried by itself. The sum below is D for an
  // orthogonal basis; a hundred times that costs a float two of its seven digits.
  constexpr Real worst_condition = 100 * D;
  Real condition = 0;
  CHRONOFLUX_UNROLL
  for (int entry = 0; entry < D * D; ++entry) {
    condition += math::fabs(left[entry / D][entry % D] * right[entry / D][entry % D]);
  }
  CHRONOFLUX_UNROLL
  for (int entry = 0; entry < D * D; ++entry) {
    const int k = entry / D;
    const int c = entry % D;
    const Real identity = k == c ? 1 : 0;
    out[entry][face] = static_cast<float>(condition < worst_condition ? left[k][c] : identity);
    out[D * D + entry][face] = static_cast<float>(condition < worst_condition ? right[k][c] : identity);
  }
}

template <class Law>
struct BasesKernel {
  static constexpr int D = Law::components;
  using Real = RealOf<Law>;
  using U = StateOf<Law>;

  Law law;
  BasisBatch batch;
  Lookup<Real> lookup;

  KOKKOS_FORCEINLINE_FUNCTION U state_at(const Table<Real>& row, Real x) const {
    const Bracket<Real> place = lookup.among_cells(x);
    U state;
    CHRONOFLUX_UNROLL
    for (int k = 0; k < D; ++k) state[k] = place(row[k]);
    return state + half_of(1 - place.sign) * (mirror_image(law, state) - state);
  }

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t row, Table<Real> /*workspace*/) const {
    const Table<Real> start = item_as<Real>(batch.start, row);
    const Table<Real> end = item_as<Real>(batch.end, row);
    const Table<Real> shifts = item_as<Real>(batch.shifts, row);
    const Table<float> out = item_of(batch.bases, row);
    team.for_cells(lookup.cells() + 1, [=, self = *this](int j) {
      const U arrival = self.state_at(end, static_cast<Real>(j));
      U left[D];
      EigensystemOf<Law> waves;
      CHRONOFLUX_UNROLL
      for (int k = 0; k < D; ++k) {
        const U departure = self.state_at(start, static_cast<Real>(j) + shifts[k][j]);
        waves = self.law.eigensystem(0.5 * (arrival + departure));
        left[k] = waves.left[k];
      }
      store_basis(waves, left, out, j);
    });
  }
};

/// Moves a third of the difference between neighbours' changes across the faces of flagged cells.
template <class Real>
KOKKOS_INLINE_FUNCTION void spread_change(const Team<Real>& team, Row<Real> change, Row<Real> flags,
                                          Row<Real> fluxes) {
  const int faces = change.extent - 1;
  team.for_cells(faces, [=](int i) {
    fluxes[i] = larger(flags[i], flags[i + 1]) * (change[i + 1] - change[i]) * Real(1.0 / 3);
  });
  team.for_cells(faces, [=](int i) { change[i] += fluxes[i]; });
  team.for_cells(faces, [=](int i) { change[i + 1] -= fluxes[i]; });
}

template <class Law>
struct LimitKernel {
  static constexpr int D = Law::components;
  using Real = RealOf<Law>;
  /// So many rounds spread a spike over about the width of a captured shock. What four halvings leave is not
  /// worth keeping.
  static constexpr int spreadings = 16;
  static constexpr int halvings = 4;

  Law law;
  LimitBatch batch;

  KOKKOS_FUNCTION void operator()(const Team<Real>& team, std::int64_t row, Table<Real> /*workspace*/) const {
    const Field<D, Real> states = item_as<Real>(batch.states, row);
    const Field<D, Real> changes = item_as<Real>(batch.changes, row);
    const Row<Real> flags = item_as<Real>(batch.flags, row)[0];
    const auto flag_unsafe = [=, rule = law, limit = static_cast<Real>(batch.speed_limit)](int i) {
      // A cell that is too fast already may still change a little.
      constexpr Real tolerated_gain = Real(1.05);
      const StateOf<Law> before = states(i);
      const StateOf<Law> after = before + changes(i);
      const Real too_fast =
          rule.max_speed(after) <= larger(limit, tolerated_gain * rule.max_speed(before)) ? 0 : 1;
      flags[i] = keeps(rule, before, after, 0.5) ? too_fast : 1;
      return flags[i];
    };
    int round = 0;
    while (round++ <= spreadings + halvings && team.sum_over_cells(states.extent, flag_unsafe) > 0) {
      for (int k = 0; k < D; ++k) {
        const Row<Real> change = changes[k];
        if (round <= spreadings) {
          spread_change(team, change, flags, item_as<Real>(batch.fluxes, row)[0]);
        } else {
          team.for_cells(change.extent,
                         [=](int i) { change[i] = round <= spreadings + halvings ? half_of(change[i]) : 0; });
        }
      }
    }
    team.once([&] { value_of(batch.rounds, row) = round; });
  }
};

template <class Law>
class LawWaves final : public Waves {
 public:
  using Real = RealOf<Law>;

  LawWaves(const Law& law, const Line& line, Space space)
      : law_(law), line_(line), space_(std::move(space)) {}

  void replace_by_speeds(Rows states, double ratio, double limit) const override {
    launch_teams(space_, "chronoflux::characteristic::speeds", states.items(), TeamWorkspace(line_.cells),
                 SpeedsKernel<Law>{law_, states, static_cast<Real>(ratio), static_cast<Real>(limit)});
  }

  void find_bases([[maybe_unused]] const BasisBatch& batch) const override {
    if constexpr (Law::components > 1) {
      launch_teams(space_, "chronoflux::characteristic::bases", batch.bases.items(),
                   TeamWorkspace(line_.cells), BasesKernel<Law>{law_, batch, Lookup<Real>(line_)});
    }
  }

  void limit_changes(const LimitBatch& batch) const override {
    launch_teams(space_, "chronoflux::characteristic::limit", batch.changes.items(),
                 TeamWorkspace(line_.cells), LimitKernel<Law>{law_, batch});
  }

  std::vector<double> wall_signs() const override {
    StateOf<Law> signs{};
    for (Real& sign : signs.values) sign = 1;
    signs = mirror_image(law_, signs);
    return {signs.values, signs.values + Law::components};
  }

 private:
  Law law_;
  Line line_;
  Space space_;
};

}  // namespace chronoflux
