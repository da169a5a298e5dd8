#include "case/initial_state.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "case/initial_table.hpp"
#include "case/text_file.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

using Profiles = std::map<std::string, Profile>;

bool gives_all(const InitialSettings& initial, const Profiles& profiles, const Names& names) {
  return std::all_of(names.begin(), names.end(), [&](const std::string& name) {
    return initial.formulas.count(name) + initial.values.count(name) + profiles.count(name) > 0;
  });
}

Sampler variable_sampler(const Case& run, const InitialSettings& initial, const Profiles& profiles,
                         const std::string& variable) {
  const std::string name = run.source + ": initial." + variable;
  if (profiles.count(variable) > 0) return profile_sampler(profiles.at(variable), run.domain, name);
  if (initial.values.count(variable) > 0)
    return value_sampler(initial.values.at(variable), run.domain.cells, name);
  if (initial.formulas.count(variable) > 0)
    return formula_sampler(initial.formulas.at(variable), run.parameters, name);
  throw InputError(name + " is missing; give a formula, or one number per cell");
}

/// Finds one cell's conserved averages after another's.
class Averager {
 public:
  Averager(const Case& run, const InitialSettings& initial, const Profiles& profiles,
           const EquationInfo& equation)
      : run_(run),
        equation_(equation),
        primitive_(!gives_all(initial, profiles, equation.conserved)),
        bed_(bed_sampler(run)),
        samples_(equation.conserved.size()),
        given_(samples_.size()),
        state_(samples_.size()) {
    for (const std::string& variable : primitive_ ? equation.primitive : equation.conserved) {
      fields_.push_back(variable_sampler(run, initial, profiles, variable));
    }
  }

  const std::vector<double>& state(int cell) {
    const CellQuadrature quadrature(run_.domain, cell);
    const Samples& x = quadrature.x;
    const Samples bed = bed_ ? bed_(cell, x, {}) : Samples{};
    for (std::size_t v = 0; v < fields_.size(); ++v) samples_[v] = fields_[v](cell, x, bed);
    if (primitive_) convert_samples();
    for (std::size_t v = 0; v < fields_.size(); ++v) state_[v] = quadrature.average(samples_[v]);
    if (bed_) level_shore(quadrature, bed);
    return state_;
  }

 private:
  /// The scheme sees a cell's surface as its mean depth plus its mean bed. Where the shore lies within the
  /// cell, the dry ground would raise that above the water's level, so the depth gives up as much.
  void level_shore(const CellQuadrature& quadrature, const Samples& bed) {
    const Samples& weights = quadrature.weights;
    const Samples& depth = samples_[0];
    double wet_weight = 0;
    double level = 0;
    for (std::size_t q = 0; q < quadrature_points; ++q) {
      if (depth[q] <= 0) continue;
      wet_weight += weights[q];
      level += weights[q] * (depth[q] + bed[q]);
    }
    if (wet_weight == 0 || state_[0] <= 0) return;
    Samples above{};
    for (std::size_t q = 0; q < quadrature_points; ++q)
      above[q] = depth[q] > 0 ? 0 : std::max(0.0, bed[q] - level / wet_weight);
    const double share = std::max(0.0, 1 - quadrature.average(above) / state_[0]);
    for (double& value : state_) value *= share;
  }

  void convert_samples() {
    for (std::size_t q = 0; q < quadrature_points; ++q) {
      bool repeats = q > 0;  // As at most points of piecewise constant data.
      for (std::size_t v = 0; v < fields_.size(); ++v) {
        repeats = repeats && given_[v] == samples_[v][q];
        given_[v] = samples_[v][q];
      }
      if (!repeats) equation_.to_conserved(run_.equation.parameters, given_.data(), state_.data());
      for (std::size_t v = 0; v < fields_.size(); ++v) samples_[v][q] = state_[v];
    }
  }

  const Case& run_;
  const EquationInfo& equation_;
  bool primitive_;
  Sampler bed_;
  std::vector<Sampler> fields_;
  std::vector<Samples> samples_;
  std::vector<double> given_;
  std::vector<double> state_;
};

std::string defect_of(const std::vector<double>& state, const Case& run, const EquationInfo& equation) {
  if (!std::all_of(state.begin(), state.end(), [](double value) { return std::isfinite(value); })) {
    return "a value is not finite";
  }
  return equation.defect ? equation.defect(run.equation.parameters, state.data()) : "";
}

std::string describe(const std::vector<double>& state, const Names& names) {
  Names parts;
  for (std::size_t v = 0; v < names.size(); ++v)
    parts.push_back(fmt::format("{} = {:.6g}", names[v], state[v]));
  return listed(parts, "and");
}

}  // namespace

std::string unphysical_state_message(const std::string& place, const Case& run, const EquationInfo& equation,
                                     int cell, const std::vector<double>& state) {
  const std::string defect = defect_of(state, run, equation);
  return fmt::format("{}: the initial state is not physical at x = {:.6g}, where {}{}", place,
                     run.domain.centre(cell), describe(state, equation.conserved),
                     defect.empty() ? "" : ": " + defect);
}

std::vector<double> initial_state(const Case& run, const EquationInfo& equation, const Profiles& profiles) {
  const bool from_file = !run.initial.file.empty();
  const InitialTable table =
      from_file ? read_initial_table(run.initial.file, run.domain, equation) : InitialTable();
  Averager averager(run, from_file ? table.initial : run.initial, profiles, equation);
  const auto cells = static_cast<std::size_t>(run.domain.cells);
  std::vector<double> result(cells * equation.conserved.size());
  for (std::size_t i = 0; i < cells; ++i) {
    const int cell = static_cast<int>(i);
    const std::vector<double>& state = averager.state(cell);
    if (!defect_of(state, run, equation).empty()) {
      const std::string place =
          from_file ? fmt::format("{}, row {}", file_label(run.initial.file), table.rows[i]) : run.source;
      throw InputError(unphysical_state_message(place, run, equation, cell, state));
    }
    for (std::size_t v = 0; v < state.size(); ++v) result[v * cells + i] = state[v];
  }
  return result;
}

std::vector<double> bed_averages(const Case& run) { return cell_averages(bed_sampler(run), run.domain); }

}  // namespace chronoflux
