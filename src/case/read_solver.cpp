#include "case/sections.hpp"

namespace chronoflux {
namespace {

/// Halving `most_steps` gives no more.
constexpr int most_levels = 54;
constexpr int most_iterations = 1000000;
constexpr int largest_factor = 1 << 30;

std::optional<int> read_optional_count(const Setting* setting, int least, std::int64_t most) {
  const auto count = setting == nullptr ? std::nullopt : setting->count_or_auto(least, most);
  return count ? std::optional<int>(static_cast<int>(*count)) : std::nullopt;
}

std::vector<Setting> items_per_level(const Setting& setting) {
  std::vector<Setting> items = setting.items();
  if (items.size() >= most_levels) {
    setting.refuse("may hold at most " + std::to_string(most_levels - 1) + " items, one per coarse level");
  }
  return items;
}

std::vector<int> read_coarsening(const Setting& setting) {
  std::vector<int> factors;
  if (setting.is(Node::Kind::list)) {
    for (const Setting& item : items_per_level(setting)) {
      factors.push_back(static_cast<int>(item.count(2, largest_factor)));
    }
    if (factors.empty()) setting.refuse("must be \"auto\", a factor, or a list of at least one factor");
  } else if (const auto factor = read_optional_count(&setting, 2, largest_factor)) {
    factors.push_back(*factor);
  }
  return factors;
}

double read_weight(const Setting& setting) {
  const double weight = setting.real();
  if (weight <= 0 || weight >= 2)
    setting.refuse("must be above 0 and below 2, or relaxation cannot converge");
  return weight;
}

double read_tolerance(const Setting& setting) {
  if (find_name(trimmed(setting.node().text), {"discretization", "discretisation"}))
    return discretization_tolerance;
  return setting.real_above(0, R"("discretization" or )");
}

}  // namespace

SolverSettings default_solver(const Scheme& scheme) {
  SolverSettings solver;
  if (scheme.precision == Precision::fp32) solver.tolerance = usual_single_tolerance;
  return solver;
}

SolverSettings read_solver(const Setting& setting, const Case& run, const EquationInfo& equation,
                           const Catalog& catalog) {
  const Section section(
      setting, {"method", "coarse_operator", "levels", "coarsening", "cycle", "relaxation",
                "relaxation_weight", "restriction", "initial_guess", "guess_cells", "coarse_schemes",
                "tolerance", "max_iterations", "fallback", "window", "compare_sequential", "space_ranks"});
  SolverSettings solver = default_solver(run.scheme);
  read_choice(section, "method", solver.method);
  read_choice(section, "cycle", solver.cycle);
  read_choice(section, "relaxation", solver.relaxation);
  read_choice(section, "restriction", solver.restriction);
  read_choice(section, "initial_guess", solver.initial_guess);
  if (const Setting* name = section.find("coarse_operator")) {
    Names names = catalog.coarse_operators;
    names.insert(names.begin(), "auto");
    solver.coarse_operator = names[name->choice(names)];
  }
  solver.levels = read_optional_count(section.find("levels"), 1, most_levels);
  solver.guess_cells = read_optional_count(section.find("guess_cells"), 1, most_cells);
  if (const Setting* factors = section.find("coarsening")) solver.coarsening = read_coarsening(*factors);
  if (const Setting* weight = section.find("relaxation_weight"))
    solver.relaxation_weight = read_weight(*weight);
  if (const Setting* schemes = section.find("coarse_schemes")) {
    for (const Setting& item : items_per_level(*schemes)) {
      solver.coarse_schemes.push_back(read_scheme(item, run.scheme, equation, !run.equation.bed.empty()));
      if (solver.coarse_schemes.back().precision != run.scheme.precision)
        item.refuse("all levels have one precision; set scheme.precision instead");
    }
  }
  if (const Setting* tolerance = section.find("tolerance")) solver.tolerance = read_tolerance(*tolerance);
  if (const Setting* most = section.find("max_iterations")) {
    solver.max_iterations = static_cast<int>(most->count(0, most_iterations));
  }
  const Setting* fallback = section.find("fallback");
  solver.fallback = fallback != nullptr ? fallback->flag()
                                        : solver.method != Method::mgrit || solver.stops_at_scheme_error();
  if (const Setting* window = section.find("window")) solver.window = window->count_or_auto(1, most_steps);
  if (const Setting* compare = section.find("compare_sequential"))
    solver.compare_sequential = compare->flag();
  solver.space_ranks = read_optional_count(section.find("space_ranks"), 1, most_cells);
  if (solver.space_ranks > 1 && !run.domain.is_plane())
    section.find("space_ranks")->refuse("ranks share a time level only in two dimensions");
  return solver;
}

}  // namespace chronoflux
