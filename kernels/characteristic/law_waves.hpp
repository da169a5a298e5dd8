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

  Law law;
  Rows states;
  int cells;
  double ratio;
  double limit;

  KOKKOS_FUNCTION void operator()(const Team& team, std::int64_t row, double* /*workspace*/) const {
    const Field<D> field{row_of(states, row), cells};
    team.for_cells(cells, [field, self = *this](int i) {
      State<D> speeds = self.ratio * self.law.eigensystem(field(i)).speeds;
      CHRONOFLUX_UNROLL
      for (int k = 0; k < D; ++k) {
        speeds[k] = 0 * speeds[k] == 0 ? larger(-self.limit, smaller(self.limit, speeds[k])) : 0;
      }
      field.store(i, speeds);
    });
  }
};

/// Stores the rows `left` and their inverse. `guide` holds the right eigenvectors of a state like theirs.
template <int D>
KOKKOS_FORCEINLINE_FUNCTION void store_basis(const Eigensystem<D>& guide, const State<D> (&left)[D],
                                             float* out, std::int64_t pitch) {
  // Column operations turn left * right, which starts near the identity and needs no pivoting, into it.
  State<D> right[D];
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
  // Where families merge or the state is dry, each variable is carried by itself.
  constexpr double worst_condition = 100.0 * D;
  double condition = 0;
  CHRONOFLUX_UNROLL
  for (int entry = 0; entry < D * D; ++entry) {
    condition += math::fabs(left[entry / D][entry % D] * right[entry / D][entry % D]);
  }
  CHRONOFLUX_UNROLL
  for (int entry = 0; entry < D * D; ++entry) {
    const int k = entry / D;
    const int c = entry % D;
    const double identity = k == c ? 1 : 0;
    out[entry * pitch] = static_cast<float>(condition < worst_condition ? left[k][c] : identity);
    out[(D * D + entry) * pitch] = static_cast<float>(condition < worst_condition ? right[k][c] : identity);
  }
}

template <class Law>
struct BasesKernel {
  static constexpr int D = Law::components;

  Law law;
  BasisBatch batch;
  Lookup lookup;
  int cells;

  KOKKOS_FORCEINLINE_FUNCTION State<D> state_at(const double* row, double x) const {
    const Bracket place = lookup.among_cells(x);
    State<D> state;
    CHRONOFLUX_UNROLL
    for (int k = 0; k < D; ++k) state[k] = place(row + std::int64_t{k} * cells);
    return state + (0.5 - 0.5 * place.sign) * (mirror_image(law, state) - state);
  }

  KOKKOS_FUNCTION void operator()(const Team& team, std::int64_t row, double* /*workspace*/) const {
    const double* const start = row_of(batch.start, row);
    const double* const end = row_of(batch.end, row);
    const double* const shifts = row_of(batch.shifts, row);
    float* const out = batch.bases + row * 2 * D * D * batch.pitch;
    team.for_cells(cells + 1, [=, self = *this](int j) {
      const State<D> arrival = self.state_at(end, j);
      State<D> left[D];
      Eigensystem<D> waves;
      CHRONOFLUX_UNROLL
      for (int k = 0; k < D; ++k) {
        const State<D> departure = self.state_at(start, j + shifts[k * self.batch.pitch + j]);
        waves = self.law.eigensystem(0.5 * (arrival + departure));
        left[k] = waves.left[k];
      }
      store_basis(waves, left, out + j, self.batch.pitch);
    });
  }
};

/// Moves a third of the difference between neighbours' changes across the faces of flagged cells.
KOKKOS_INLINE_FUNCTION void spread_change(const Team& team, double* change, const double* flags,
                                          double* fluxes, int cells) {
  team.for_cells(cells - 1, [=](int i) {
    fluxes[i] = larger(flags[i], flags[i + 1]) * (change[i + 1] - change[i]) * (1.0 / 3);
  });
  team.for_cells(cells - 1, [=](int i) { change[i] += fluxes[i]; });
  team.for_cells(cells - 1, [=](int i) { change[i + 1] -= fluxes[i]; });
}

template <class Law>
struct RestraintKernel {
  static constexpr int D = Law::components;
  static constexpr int spreadings = 16;
  static constexpr int halvings = 4;

  Law law;
  Restraint batch;
  int cells;

  KOKKOS_FUNCTION void operator()(const Team& team, std::int64_t row, double* /*workspace*/) const {
    const Field<D> states{row_of(batch.states, row), cells};
    const Field<D> changes{row_of(batch.changes, row), cells};
    double* const flags = row_of(batch.flags, row);
    const auto flag_unsafe = [=, rule = law, limit = batch.speed_limit](int i) {
      const State<D> before = states(i);
      const State<D> after = before + changes(i);
      const double slow = rule.max_speed(after) <= larger(limit, 1.05 * rule.max_speed(before)) ? 0.0 : 1.0;
      flags[i] = keeps(rule, before, after, 0.5) ? slow : 1.0;
      return flags[i];
    };
    int round = 0;
    while (round++ <= spreadings + halvings && team.sum_over_cells(cells, flag_unsafe) > 0) {
      for (int k = 0; k < D; ++k) {
        double* const change = changes.variable(k);
        if (round <= spreadings) {
          spread_change(team, change, flags, row_of(batch.fluxes, row), cells);
        } else {
          team.for_cells(cells,
                         [=](int i) { change[i] = round <= spreadings + halvings ? 0.5 * change[i] : 0; });
        }
      }
    }
    team.once([out = batch.rounds + row, round] { *out = round; });
  }
};

template <class Law>
class LawWaves final : public Waves {
 public:
  LawWaves(const Law& law, const Line& line) : law_(law), line_(line) {}

  void replace_by_speeds(Rows states, std::int64_t count, double ratio, double limit) const override {
    launch_teams("chronoflux::characteristic::speeds", count, TeamWorkspace(),
                 SpeedsKernel<Law>{law_, states, line_.cells, ratio, limit});
  }

  void find_bases([[maybe_unused]] const BasisBatch& batch) const override {
    if constexpr (Law::components > 1) {
      launch_teams("chronoflux::characteristic::bases", batch.count, TeamWorkspace(),
                   BasesKernel<Law>{law_, batch, Lookup(line_), line_.cells});
    }
  }

  void restrain(const Restraint& batch) const override {
    launch_teams("chronoflux::characteristic::restrain", batch.count, TeamWorkspace(),
                 RestraintKernel<Law>{law_, batch, line_.cells});
  }

  std::vector<double> wall_signs() const override {
    StateOf<Law> signs{};
    for (double& sign : signs.values) sign = 1;
    signs = mirror_image(law_, signs);
    return {signs.values, signs.values + Law::components};
  }

 private:
  Law law_;
  Line line_;
};

}  // namespace chronoflux
