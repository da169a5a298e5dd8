#include "case/drive_series.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/formula.hpp"
#include "case/polyline.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

struct NamedSet {
  VariableSet set;
  Names names;
};

/// No set comes before a smaller one.
std::vector<NamedSet> imposable_sets(const EquationInfo& equation) {
  std::vector<NamedSet> sets;
  for (const VariableSet& part : equation.partial_drives) {
    Names names;
    const Names& all = part.primitive ? equation.primitive : equation.conserved;
    for (std::size_t k = 0; k < all.size(); ++k) {
      if (part.has(static_cast<int>(k))) names.push_back(all[k]);
    }
    sets.push_back({part, names});
  }
  sets.push_back({{0, false}, equation.conserved});
  if (equation.primitive != equation.conserved) sets.push_back({{0, true}, equation.primitive});
  return sets;
}

/// The variables that a case gives for an end, as functions of time.
struct GivenValues {
  std::string place;
  Names names;
  std::function<double(std::size_t variable, double time)> value;
  std::vector<double> knots{0};
};

GivenValues from_table(const Case& run, const EquationInfo& equation, const std::filesystem::path& file,
                       const std::string& key) {
  std::vector<Names> sets;
  for (const NamedSet& named : imposable_sets(equation)) {
    for (const char* clock : {"t", "time"}) {
      sets.push_back(named.names);
      sets.back().insert(sets.back().begin(), clock);
    }
  }
  Names variables = equation.conserved;
  variables.insert(variables.end(), equation.primitive.begin(), equation.primitive.end());
  const auto table = std::make_shared<Polyline>(
      Polyline::read(file, key + ".file", {sets, "t, and " + describe_imposed_sets(equation), variables}));
  table->require_cover(0, run.time.end, 1e-12 * run.time.end, "the run");
  GivenValues given{table->source(), table->names(),
                    [table](std::size_t k, double t) { return table->at(k, t); }};
  // Beside a whole state, more variables say nothing new. Beside a part, they cannot be imposed, and are
  // refused.
  const std::size_t count = std::min(given.names.size(), equation.conserved.size());
  const Names first(given.names.begin(), given.names.begin() + static_cast<std::ptrdiff_t>(count));
  if (first == equation.conserved || first == equation.primitive) given.names = first;
  for (const double time : table->positions()) {
    if (time > given.knots.back() && time < run.time.end) given.knots.push_back(time);
  }
  return given;
}

GivenValues from_formulas(const Case& run, const DriveSettings& settings, const std::string& key,
                          int intervals, double x, double y) {
  const auto formulas = std::make_shared<std::vector<Formula>>();
  GivenValues given{
      run.source + ": " + key, {}, [=](std::size_t k, double t) { return (*formulas)[k](x, y, t); }};
  bool is_constant = true;
  for (const auto& [name, text] : settings.formulas) {
    try {
      formulas->emplace_back(text, Names{"t", "x", "y"}, run.parameters);
      is_constant = is_constant && !mentions(text, "t");
    } catch (const FormulaError& error) {
      throw InputError(fmt::format("{}.{} is not a valid formula: {}", given.place, name, error.what()));
    }
    given.names.push_back(name);
  }
  // With a power of two, a longer run has the same knots or some of them.
  const double spacing = std::ldexp(1.0, std::ilogb(run.time.end / intervals));
  while (!is_constant && given.knots.back() + spacing < run.time.end)
    given.knots.push_back(given.knots.back() + spacing);
  return given;
}

}  // namespace

EquationInfo facing_axis(EquationInfo equation, int axis) {
  if (axis == 1 && equation.turns) {
    for (Names* names : {&equation.conserved, &equation.primitive}) std::swap((*names)[1], (*names)[2]);
  }
  return equation;
}

std::optional<VariableSet> imposed_set(const Names& given, const EquationInfo& equation) {
  for (const NamedSet& named : imposable_sets(equation)) {
    if (std::is_permutation(given.begin(), given.end(), named.names.begin(), named.names.end()))
      return named.set;
  }
  return std::nullopt;
}

std::string describe_imposed_sets(const EquationInfo& equation) {
  const std::vector<NamedSet> sets = imposable_sets(equation);
  std::string text;
  for (const NamedSet& named : sets)
    text += (text.empty() ? "" : (&named == &sets.back() ? "; or " : "; ")) + listed(named.names, "and");
  return text;
}

DriveSeries drive_series(const Case& run, const EquationInfo& equation, const DriveSettings& settings,
                         const std::string& key, int intervals, double x, double y) {
  GivenValues given = settings.file.empty() ? from_formulas(run, settings, key, intervals, x, y)
                                            : from_table(run, equation, settings.file, key);
  given.knots.push_back(run.time.end);
  const std::optional<VariableSet> found = imposed_set(given.names, equation);
  if (!found) throw InputError(given.place + ": must impose " + describe_imposed_sets(equation));
  const VariableSet set = *found;
  const bool is_whole = set.members == 0;
  const Names& variables = set.primitive ? equation.primitive : equation.conserved;
  std::vector<std::size_t> slots;
  for (const std::string& name : given.names) slots.push_back(find_name(name, variables).value_or(0));

  std::vector<double> values(variables.size());
  std::vector<double> whole(variables.size());
  std::vector<double> state(variables.size());
  const auto refuse = [&](double time, const std::string& defect) {
    Names parts;
    for (const std::size_t k : slots) parts.push_back(fmt::format("{} = {:.6g}", variables[k], values[k]));
    throw InputError(
        fmt::format("{}: at {}t = {:.6g} it imposes {}, but {}", given.place,
                    run.domain.is_plane() && settings.file.empty() ? run.domain.point_text(x, y) + ", " : "",
                    time, listed(parts, "and"), defect));
  };
  const auto evaluate = [&](double time, double* result) {
    for (std::size_t k = 0; k < slots.size(); ++k) values[slots[k]] = given.value(k, time);
    if (!std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); }))
      refuse(time, "a value must be finite");
    // A part is checked within a state at rest.
    whole = values;
    for (std::size_t k = 0; !is_whole && k < whole.size(); ++k)
      whole[k] = Units{1, 1, equation.dimensions}.is_momentum(static_cast<int>(k))
                     ? 0
                     : (set.has(static_cast<int>(k)) ? values[k] : 1);
    state = whole;
    if (set.primitive) equation.to_conserved(run.equation.parameters, whole.data(), state.data());
    const std::string defect = equation.defect ? equation.defect(run.equation.parameters, state.data()) : "";
    if (!defect.empty()) refuse(time, defect);
    std::copy_n((is_whole ? state : values).begin(), values.size(), result);
  };
  std::optional<FittedSeries> fitted = fit_series(evaluate, static_cast<int>(values.size()), given.knots);
  if (!fitted) {
    throw InputError(
        fmt::format("{}: the values change too often to be followed with {} polynomials; shorten the run",
                    given.place, most_series_pieces));
  }
  return {{is_whole ? VariableSet{} : set, std::move(fitted->series)}, std::move(fitted->extremes)};
}

}  // namespace chronoflux
