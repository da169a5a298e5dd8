#include "case/initial_state.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>

#include "case/formula.hpp"
#include "case/initial_table.hpp"
#include "case/text_file.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

// Gauss-Legendre on [-1, 1]. With an even count, a jump at a cell's centre gives each side exactly half.
constexpr std::size_t points = 6;
constexpr std::array<double, points> nodes = {-0.93246951420315203, -0.66120938646626451,
                                              -0.23861918608319691, 0.23861918608319691,
                                              0.66120938646626451,  0.93246951420315203};
constexpr std::array<double, points> weights = {0.17132449237917035, 0.36076157304813861,
                                                0.46791393457269105, 0.46791393457269105,
                                                0.36076157304813861, 0.17132449237917035};
using Samples = std::array<double, points>;

Samples positions(const DomainSettings& domain, int cell) {
  const double centre = domain.centre(cell);
  const double half_width = domain.cell_width() / 2;
  Samples x{};
  for (std::size_t q = 0; q < points; ++q) x[q] = centre + half_width * nodes[q];
  return x;
}

/// Sums differences, so that equal samples give exactly their value.
double average(const Samples& samples) {
  double sum = 0;
  for (std::size_t q = 1; q < points; ++q) sum += weights[q] * (samples[q] - samples[0]);
  return sum == 0 ? samples[0] : samples[0] + sum / 2;
}

/// One given quantity at a cell's quadrature points. Cells are asked for in order.
using Sampler = std::function<Samples(int cell, const Samples& x, const Samples& bed)>;

void require_finite(const Samples& values, const Samples& x, const std::string& subject) {
  for (std::size_t q = 0; q < points; ++q) {
    if (std::isfinite(values[q])) continue;
    throw InputError(fmt::format("{} is {} at x = {:.6g}, but must be finite", subject,
                                 std::isnan(values[q]) ? "not a number (NaN)" : "infinite", x[q]));
  }
}

Sampler formula_sampler(const std::string& text, const std::string& name) {
  const std::string subject = fmt::format("{} = {}", name, in_quotes(text));
  std::shared_ptr<Formula> formula;
  try {
    formula = std::make_shared<Formula>(text, Names{"x", "bed"});
  } catch (const FormulaError& error) {
    throw InputError(fmt::format("{} is not a valid formula: {}", subject, error.what()));
  }
  return [formula, subject](int /*cell*/, const Samples& x, const Samples& bed) {
    Samples values{};
    for (std::size_t q = 0; q < points; ++q) values[q] = (*formula)(x[q], bed[q]);
    require_finite(values, x, subject);
    return values;
  };
}

Sampler value_sampler(const std::vector<double>& given, int cells, const std::string& name) {
  if (given.size() != static_cast<std::size_t>(cells)) {
    throw InputError(fmt::format("{} needs one number per cell: it has {} and domain.cells is {}", name,
                                 given.size(), cells));
  }
  return [&given, name](int cell, const Samples& x, const Samples& /*bed*/) {
    Samples values{};
    values.fill(given[static_cast<std::size_t>(cell)]);
    require_finite(values, x, name);
    return values;
  };
}

std::vector<double> profile_block(const Profile& profile, const DomainSettings& domain, int first, int count,
                                  const std::string& name) {
  std::vector<double> x;
  for (int cell = first; cell < first + count; ++cell) {
    for (const double position : positions(domain, cell)) x.push_back(position);
  }
  std::vector<double> values = profile(x);
  if (values.size() != x.size()) {
    throw InputError(fmt::format("{} gave {} values for {} positions, but must give one for each", name,
                                 values.size(), x.size()));
  }
  return values;
}

Sampler profile_sampler(const Profile& profile, const DomainSettings& domain, const std::string& name) {
  return [&profile, domain, name, block = std::vector<double>()](int cell, const Samples& x,
                                                                 const Samples& /*bed*/) mutable {
    constexpr int block_cells = 65536;
    const auto offset = static_cast<std::size_t>(cell % block_cells);
    if (offset == 0)
      block = profile_block(profile, domain, cell, std::min(block_cells, domain.cells - cell), name);
    Samples values{};
    std::copy_n(&block[offset * points], points, values.begin());
    require_finite(values, x, name);
    return values;
  };
}

Sampler bed_sampler(const Case& run) {
  return run.equation.bed.empty() ? nullptr
                                  : formula_sampler(run.equation.bed, run.source + ": equation.bed");
}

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
  if (initial.formulas.count(variable) > 0) return formula_sampler(initial.formulas.at(variable), name);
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
    const Samples x = positions(run_.domain, cell);
    const Samples bed = bed_ ? bed_(cell, x, {}) : Samples{};
    for (std::size_t v = 0; v < fields_.size(); ++v) samples_[v] = fields_[v](cell, x, bed);
    if (primitive_) convert_samples();
    for (std::size_t v = 0; v < fields_.size(); ++v) state_[v] = average(samples_[v]);
    if (bed_) level_shore(bed);
    return state_;
  }

 private:
  /// The scheme sees a cell's surface as its mean depth plus its mean bed. Where the shore lies within the
  /// cell, the dry ground would raise that above the water's level, so the depth gives up as much.
  void level_shore(const Samples& bed) {
    const Samples& depth = samples_[0];
    double wet_weight = 0;
    double level = 0;
    for (std::size_t q = 0; q < points; ++q) {
      if (depth[q] <= 0) continue;
      wet_weight += weights[q];
      level += weights[q] * (depth[q] + bed[q]);
    }
    if (wet_weight == 0 || state_[0] <= 0) return;
    Samples above{};
    for (std::size_t q = 0; q < points; ++q)
      above[q] = depth[q] > 0 ? 0 : std::max(0.0, bed[q] - level / wet_weight);
    const double share = std::max(0.0, 1 - average(above) / state_[0]);
    for (double& value : state_) value *= share;
  }

  void convert_samples() {
    for (std::size_t q = 0; q < points; ++q) {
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

std::vector<double> bed_averages(const Case& run) {
  std::vector<double> result;
  const Sampler bed = bed_sampler(run);
  if (!bed) return result;
  result.reserve(static_cast<std::size_t>(run.domain.cells));
  for (int cell = 0; cell < run.domain.cells; ++cell) {
    result.push_back(average(bed(cell, positions(run.domain, cell), {})));
  }
  return result;
}

}  // namespace chronoflux
