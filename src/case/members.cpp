#include "case/members.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "case/formula.hpp"
#include "case/mixing.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

// Libraries round their logarithms differently, and compilers differ in where they fuse a product with a sum.
// So draws use only operations that IEEE 754 defines exactly, and fuse by hand.

/// Of a number between 0 and 1, by the series of 2 artanh((m - 1) / (m + 1)).
double portable_log(double x) {
  constexpr double log_of_two = 0.693147180559945309;
  int exponent = 0;
  const double mantissa = std::frexp(x, &exponent);
  const double ratio = (mantissa - 1) / (mantissa + 1);
  double sum = 0;
  for (int k = 35; k >= 1; k -= 2) sum = std::fma(sum, ratio * ratio, 2.0 / k);
  return std::fma(exponent, log_of_two, ratio * sum);
}

const EnsembleSettings& ensemble_of(const Case& run) {
  if (!run.ensemble) throw InputError(run.source + ": has no ensemble");
  return *run.ensemble;
}

}  // namespace

double value_for(const Variation& variation, std::int64_t seed, std::int64_t member) {
  if (variation.kind == Variation::Kind::list) return variation.values.at(member);
  std::uint64_t stream = mixed(mixed(0, seed), member);
  for (const char c : lower_case(variation.name)) stream = mixed(stream, static_cast<unsigned char>(c));
  std::uint64_t count = 0;
  const auto between = [&](double low, double high) {
    return std::fma(static_cast<double>(mixed(stream, count++) >> 11U) * 0x1p-53, high - low, low);
  };
  if (variation.kind == Variation::Kind::uniform) return between(variation.values[0], variation.values[1]);
  // Marsaglia's polar method.
  while (true) {
    const double u = between(-1, 1);
    const double v = between(-1, 1);
    const double square = std::fma(u, u, v * v);
    if (square > 0 && square < 1)
      return std::fma(u * std::sqrt(-2 * portable_log(square) / square), variation.values[1],
                      variation.values[0]);
  }
}

void set_parameter(Parameters& parameters, const std::string& name, double value) {
  const auto known = std::find_if(parameters.begin(), parameters.end(), [&](const auto& entry) {
    return lower_case(entry.first) == lower_case(name);
  });
  parameters[known != parameters.end() ? known->first : name] = value;
}

Members::Members(const Case& whole, EquationInfo equation)
    : whole_(whole), settings_(ensemble_of(whole)), equation_(std::move(equation)), shared_(whole) {
  if (count() < 1 || count() > most_members)
    throw InputError(
        fmt::format("{}: an ensemble has from 1 to {} members, not {}", whole.source, most_members, count()));
  for (const auto& [name, values] : whole.initial.member_values) {
    if (static_cast<std::int64_t>(values.size()) == count() * whole.domain.cells) continue;
    throw InputError(
        fmt::format("{}: initial.{}: needs one value for each of {} members and {} cells, but has {}",
                    whole.source, name, count(), whole.domain.cells, values.size()));
  }
  shared_.ensemble.reset();
  shared_.initial.member_values.clear();
  shared_.solver.method = Method::sequential;
  shared_.output.precision = Precision::fp64;
  for (const Variation& variation : settings_.parameters) labels_.push_back(variation.name);
  for (const auto& constant : whole.equation.formulas) {
    if (std::any_of(labels_.begin(), labels_.end(),
                    [&](const auto& name) { return mentions(constant.second, name); }))
      varied_constants_.push_back(constant.first);
  }
  for (const std::string& name : varied_constants_) labels_.push_back("equation." + name);
}

Parameters Members::parameters_of(std::int64_t member) const {
  Parameters parameters = whole_.parameters;
  for (const Variation& variation : settings_.parameters)
    set_parameter(parameters, variation.name, value_for(variation, settings_.seed, member));
  return parameters;
}

std::vector<double> Members::values(std::int64_t member) const {
  std::vector<double> found;
  found.reserve(labels_.size());
  for (const Variation& variation : settings_.parameters)
    found.push_back(value_for(variation, settings_.seed, member));
  for (const std::string& name : varied_constants_)
    found.push_back(Formula(whole_.equation.formulas.at(name), {}, parameters_of(member))());
  return found;
}

Case Members::case_of(std::int64_t member) const {
  Case run = shared_;
  run.parameters = parameters_of(member);
  for (const auto& [name, all] : whole_.initial.member_values) {
    const auto first = all.begin() + member * run.domain.cells;
    run.initial.values[name].assign(first, first + run.domain.cells);
  }
  for (const std::string& name : varied_constants_) {
    const double value = Formula(run.equation.formulas.at(name), {}, run.parameters)();
    const auto require = [&](bool holds, const std::string& allowed) {
      if (!holds)
        throw InputError(
            fmt::format("{}: equation.{} is {}, but must be {}", run.source, name, value, allowed));
    };
    require(std::isfinite(value), "finite");
    const auto own = std::find_if(equation_.parameters.begin(), equation_.parameters.end(),
                                  [&](const ParameterInfo& parameter) { return parameter.name == name; });
    if (own != equation_.parameters.end()) {
      require(value > own->above, fmt::format("above {}", own->above));
      run.equation.parameters[name] = value;
    } else if (name == "viscosity") {
      require(value >= 0, "0 or more");
      run.equation.viscosity = value;
    } else {
      run.equation.gravity = value;
    }
  }
  return run;
}

}  // namespace chronoflux
