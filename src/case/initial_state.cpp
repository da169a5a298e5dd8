#include "case/initial_state.hpp"

#include <fmt/format.h>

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
  if (initial.values.count(variable) > 0) return value_sampler(initial.values.at(variable), run.domain, name);
  if (initial.formulas.count(variable) > 0) return formula_sampler(initial.formulas.at(variable), run, name);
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
    const CellQuadrature where(run_.domain, cell);
    if (bed_) bed_(where, heights_, heights_);
    for (std::size_t v = 0; v < fields_.size(); ++v) fields_[v](where, heights_, samples_[v]);
    if (primitive_) convert_samples(where.lines);
    for (std::size_t v = 0; v < fields_.size(); ++v) state_[v] = where.average(samples_[v]);
    if (bed_) level_shore(where);
    return state_;
  }

 private:
  /// The scheme sees a cell's surface as its mean depth plus its mean bed. Where the shore lies within the
  /// cell, the dry ground would raise that above the water's level, so the depth gives up as much.
  void level_shore(const CellQuadrature& where) {
    const auto for_points = [&](const auto& visit) {
      for (std::size_t line = 0; line < where.lines; ++line) {
        for (std::size_t q = 0; q < quadrature_points; ++q)
          visit(line, q, samples_[0].lines[line][q], heights_.lines[line][q]);
      }
    };
    double wet_weight = 0;
    double level = 0;
    for_points([&](std::size_t line, std::size_t q, double depth, double bed) {
      if (depth <= 0) return;
      wet_weight += where.weight(line, q);
      level += where.weight(line, q) * (depth + bed);
    });
    if (wet_weight == 0 || state_[0] <= 0) return;
    CellSamples above{};
    for_points([&](std::size_t line, std::size_t q, double depth, double bed) {
      above.lines[line][q] = depth > 0 ? 0 : std::max(0.0, bed - level / wet_weight);
    });
    const double share = std::max(0.0, 1 - where.average(above) / state_[0]);
    for (double& value : state_) value *= share;
  }

  void convert_samples(std::size_t lines) {
    for (std::size_t point = 0; point < lines * quadrature_points; ++point) {
      const auto sample = [&](std::size_t v) -> double& {
        return samples_[v].lines[point / quadrature_points][point % quadrature_points];
      };
      bool repeats = point > 0;  // As at most points of piecewise constant data.
      for (std::size_t v = 0; v < fields_.size(); ++v) {
        repeats = repeats && given_[v] == sample(v);
        given_[v] = sample(v);
      }
      if (!repeats) equation_.to_conserved(run_.equation.parameters, given_.data(), state_.data());
      for (std::size_t v = 0; v < fields_.size(); ++v) sample(v) = state_[v];
    }
  }

  const Case& run_;
  const EquationInfo& equation_;
  bool primitive_;
  Sampler bed_;
  std::vector<Sampler> fields_;
  CellSamples heights_{};
  std::vector<CellSamples> samples_;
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
  return fmt::format("{}: the initial state is not physical at {}, where {}{}", place,
                     run.domain.centre_text(cell), describe(state, equation.conserved),
                     defect.empty() ? "" : ": " + defect);
}

std::vector<double> initial_state(const Case& run, const EquationInfo& equation, const Profiles& profiles) {
  return initial_state(run, equation, profiles, all_cells_of(run.domain));
}

std::vector<double> initial_state(const Case& run, const EquationInfo& equation, const Profiles& profiles,
                                  Range cells) {
  const bool from_file = !run.initial.file.empty();
  const InitialTable table =
      from_file ? read_initial_table(run.initial.file, run.domain, equation) : InitialTable();
  Averager averager(run, from_file ? table.initial : run.initial, profiles, equation);
  const auto count = static_cast<std::size_t>(cells.size());
  std::vector<double> result(count * equation.conserved.size());
  for (std::size_t i = 0; i < count; ++i) {
    const auto cell = static_cast<int>(cells.first + i);
    const std::vector<double>& state = averager.state(cell);
    if (!defect_of(state, run, equation).empty()) {
      const std::string place =
          from_file ? fmt::format("{}, row {}", file_label(run.initial.file), table.rows[cell]) : run.source;
      throw InputError(unphysical_state_message(place, run, equation, cell, state));
    }
    for (std::size_t v = 0; v < state.size(); ++v) result[v * count + i] = state[v];
  }
  return result;
}

}  // namespace chronoflux
