#include "planning/forcing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "case/drive_series.hpp"
#include "case/names.hpp"
#include "case/sampling.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

using PointState = std::vector<double>;

std::vector<double> unless_zero(std::vector<double> values) {
  if (std::all_of(values.begin(), values.end(), [](double value) { return value == 0; })) values.clear();
  return values;
}

std::vector<double> friction_factors(const Case& run) {
  const EquationSettings& equation = run.equation;
  if (equation.friction.empty()) return {};
  const std::string name = run.source + ": equation." + spelling(equation.friction_law);
  const Sampler coefficient = formula_sampler(equation.friction, run.parameters, name);
  const auto factor = [&](int cell, const Samples& x, const Samples& bed) {
    Samples values = coefficient(cell, x, bed);
    for (std::size_t q = 0; q < values.size(); ++q) {
      if (values[q] < 0)
        throw InputError(
            fmt::format("{} is {:.6g} at x = {:.6g}, but must be 0 or more", name, values[q], x[q]));
      values[q] *=
          equation.friction_law == FrictionLaw::manning ? equation.parameters.at("g") * values[q] : 0.125;
    }
    return values;
  };
  return unless_zero(cell_averages(factor, run.domain));
}

std::vector<double> source_rates(const Case& run, const EquationInfo& equation) {
  std::vector<double> rates;
  if (run.equation.source.empty()) return rates;
  for (const std::string& name : equation.conserved) {
    const auto given = run.equation.source.find(name);
    const std::string formula = given != run.equation.source.end() ? given->second : "0";
    const std::vector<double> own = cell_averages(
        formula_sampler(formula, run.parameters, run.source + ": equation.source." + name), run.domain);
    rates.insert(rates.end(), own.begin(), own.end());
  }
  return unless_zero(rates);
}

class ReachFinder {
 public:
  ReachFinder(const Case& run, const EquationInfo& equation, double initial_speed)
      : run_(run), equation_(equation), initial_speed_(initial_speed) {}

  /// A formula is looked at about four times in each step, so that no pulse which the steps would meet is
  /// missed.
  Drive drive(Side side, const PointState& edge) {
    constexpr int fewest_intervals = 256;
    constexpr double most_intervals = 1 << 16;
    Drive found = drive(side, edge, fewest_intervals);
    const double crossed = std::max(initial_speed_, reach.speed) * run_.time.end / run_.domain.cell_width();
    const auto intervals = static_cast<int>(std::min(crossed / 4, most_intervals));
    const bool is_settled = intervals <= fewest_intervals || !settings(side).file.empty();
    return is_settled ? found : drive(side, edge, intervals);
  }

  /// A source builds up until its own waves have had time to carry it off.
  void add_source(const PointState& start, const PointState& rates) {
    const double length = run_.domain.right - run_.domain.left;
    PointState state = start;
    for (double time = run_.time.end; time > 0; time /= 2) {
      for (std::size_t k = 0; k < state.size(); ++k) state[k] = start[k] + time * rates[k];
      if (speed_of(state) * time <= length) return add(start, state);
    }
  }

  Reach reach;

 private:
  const DriveSettings& settings(Side side) const {
    return side == Side::left ? run_.domain.left_drive : run_.domain.right_drive;
  }

  Drive drive(Side side, const PointState& edge, int intervals) {
    const std::string key = side == Side::left ? "domain.boundary.left" : "domain.boundary.right";
    DriveSeries series = drive_series(run_, equation_, settings(side), key, intervals);
    for (const PointState& values : series.extremes) {
      PointState state(edge.size());
      equation_.driven_state(run_.equation.parameters, series.drive.part, values.data(), edge.data(),
                             side == Side::left ? 1 : -1, state.data());
      if (!std::isfinite(speed_of(state))) {
        throw InputError(
            fmt::format("{}: {}: no waves can be found for this end; it needs a density and a pressure above "
                        "0, and beside a "
                        "vacuum the whole state",
                        run_.source, key));
      }
      add(edge, state);
    }
    return std::move(series.drive);
  }

  double speed_of(const PointState& state) const {
    return equation_.fastest_wave(run_.equation.parameters, state.data());
  }

  void add(const PointState& start, const PointState& state) {
    reach.states.insert(reach.states.end(), {start, state});
    reach.amount = std::max(reach.amount, std::abs(state[0]));
    reach.speed = std::max(reach.speed, speed_of(state));
  }

  const Case& run_;
  const EquationInfo& equation_;
  double initial_speed_;
};

}  // namespace

Reach add_forcing(Problem& problem, const Case& run, const EquationInfo& equation, double initial_speed,
                  const std::function<std::vector<double>(int cell)>& initial_cell) {
  problem.origin = run.domain.left;
  problem.geometry = run.domain.geometry;
  problem.gravity = run.equation.gravity;
  problem.viscosity = run.equation.viscosity;
  problem.has_own_source = equation.has_own_source;
  problem.friction = friction_factors(run);
  problem.friction_law = run.equation.friction_law;
  problem.source = source_rates(run, equation);

  ReachFinder finder(run, equation, initial_speed);
  const int cells = problem.cells;
  for (const Side side : {Side::left, Side::right}) {
    const int end = static_cast<int>(side);
    const int edge = end * (cells - 1);
    if (problem.boundary(side) == Boundary::driven)
      problem.drives[end] = finder.drive(side, initial_cell(edge));
    if (problem.friction.empty() || problem.bed.empty()) continue;
    const int next = edge + 1 - 2 * end;
    const double rise = problem.bed[next] - problem.bed[edge];
    problem.is_level[end] =
        std::abs(initial_cell(next)[0] - initial_cell(edge)[0] + rise) <= 0.1 * std::abs(rise);
  }
  problem.driven_speed = finder.reach.speed;

  for (auto row = problem.source.begin(); row != problem.source.end(); row += cells) {
    const auto strongest =
        std::max_element(row, row + cells, [](double a, double b) { return std::abs(a) < std::abs(b); });
    PointState rates;
    for (std::int64_t k = 0; k < problem.components; ++k)
      rates.push_back(problem.source[k * cells + (strongest - row)]);
    finder.add_source(initial_cell(static_cast<int>(strongest - row)), rates);
  }
  const double fall = std::abs(problem.gravity);
  finder.reach.speed =
      std::max(finder.reach.speed, std::min(fall * run.time.end, std::sqrt(fall * problem.length)));
  return finder.reach;
}

void convert_forcing(Problem& problem) {
  const Units& units = problem.units;
  problem.origin /= units.speed;
  problem.gravity /= units.speed;
  problem.driven_speed /= units.speed;
  problem.viscosity = problem.viscosity / units.speed / units.speed;
  const bool is_manning = problem.friction_law == FrictionLaw::manning;
  for (double& factor : problem.friction)
    factor *= units.speed / units.amount / (is_manning ? std::cbrt(units.amount) : 1);
  for (std::size_t i = 0; i < problem.source.size(); ++i)
    problem.source[i] /= units.of_variable(static_cast<int>(i / problem.cells));
  for (Drive& drive : problem.drives) {
    for (int k = 0; k < drive.values.functions; ++k)
      drive.values.multiply(k, 1 / (drive.part.primitive && k == 1 ? units.speed : units.of_variable(k)));
  }
}

}  // namespace chronoflux
