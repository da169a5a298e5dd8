#include "planning/forcing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/drive_series.hpp"
#include "case/formula.hpp"
#include "case/names.hpp"
#include "case/sampling.hpp"
#include "planning/plane_lines.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

using PointState = std::vector<double>;

/// Of this rank's band; empty if they are zero on all ranks.
std::vector<double> unless_zero(const Problem& problem,
                                const std::function<std::vector<double>(Range cells)>& find) {
  std::vector<double> values;
  problem.peers().together([&] { values = find(problem.grid().own_range()); });
  double any = std::any_of(values.begin(), values.end(), [](double value) { return value != 0; }) ? 1 : 0;
  problem.peers().max(&any, 1);
  return any > 0 ? values : std::vector<double>();
}

std::vector<double> friction_factors(const Case& run, Range cells) {
  const EquationSettings& equation = run.equation;
  if (equation.friction.empty()) return {};
  const std::string name = run.source + ": equation." + spelling(equation.friction_law);
  const Sampler coefficient = formula_sampler(equation.friction, run, name);
  const bool is_manning = equation.friction_law == FrictionLaw::manning;
  const double g = equation.parameters.at("g");
  const auto factor = [&](const CellQuadrature& where, const CellSamples& bed, CellSamples& values) {
    coefficient(where, bed, values);
    for (std::size_t line = 0; line < where.lines; ++line) {
      for (std::size_t q = 0; q < quadrature_points; ++q) {
        double& value = values.lines[line][q];
        if (value < 0)
          throw InputError(fmt::format("{} is {:.6g} at {}, but must be 0 or more", name, value,
                                       run.domain.point_text(where.x[q], where.y[line])));
        value *= is_manning ? g * value : 0.125;
      }
    }
  };
  return cell_averages(factor, run.domain, cells);
}

std::vector<double> source_rates(const Case& run, const EquationInfo& equation, Range cells) {
  std::vector<double> rates;
  if (run.equation.source.empty()) return rates;
  for (const std::string& name : equation.conserved) {
    const auto given = run.equation.source.find(name);
    const std::string formula = given != run.equation.source.end() ? given->second : "0";
    const std::vector<double> own = cell_averages(
        formula_sampler(formula, run, run.source + ": equation.source." + name), run.domain, cells);
    rates.insert(rates.end(), own.begin(), own.end());
  }
  return rates;
}

double longest_side(const DomainSettings& domain) {
  return std::max(domain.right - domain.left, domain.is_plane() ? domain.top - domain.bottom : 0);
}

class ReachFinder {
 public:
  ReachFinder(const Case& run, const EquationInfo& equation, double initial_speed)
      : run_(run), equation_(equation), initial_speed_(initial_speed) {}

  /// One drive for each of the cells along a side, or one for all if they are alike. A formula is looked at
  /// about four times in each step, so that no pulse which the steps would meet is missed.
  std::vector<Drive> drives(Side side, const std::vector<double>& edges) {
    // The polynomials of a side that varies along its length must fit the memory.
    constexpr int most_on_side = 1 << 17;
    const int axis = static_cast<int>(side) / 2;
    const DomainSettings line = run_.domain.along(axis);
    const DriveSettings& settings = static_cast<int>(side) % 2 == 0 ? line.left_drive : line.right_drive;
    const bool varies =
        std::any_of(settings.formulas.begin(), settings.formulas.end(),
                    [&](const auto& formula) { return mentions(formula.second, axis == 0 ? "y" : "x"); });
    const auto count = static_cast<int>(varies ? edges.size() / equation_.conserved.size() : 1);
    const int most_intervals = std::clamp(most_on_side / count, 16, 1 << 16);
    const int fewest_intervals = std::min(varies ? 32 : 256, most_intervals);
    std::vector<Drive> found = drives(side, settings, edges, count, fewest_intervals);
    const double crossed = std::max(initial_speed_, reach.speed) * run_.time.end / line.cell_width();
    const auto intervals = static_cast<int>(std::min<double>(crossed / 4, most_intervals));
    const bool is_settled = intervals <= fewest_intervals || !settings.file.empty();
    return is_settled ? found : drives(side, settings, edges, count, intervals);
  }

  /// A source builds up until its own waves have had time to carry it off.
  void add_source(const PointState& start, const PointState& rates) {
    const double length = longest_side(run_.domain);
    PointState state = start;
    for (double time = run_.time.end; time > 0; time /= 2) {
      for (std::size_t k = 0; k < state.size(); ++k) state[k] = start[k] + time * rates[k];
      if (speed_of(state) * time <= length) return add(start, state);
    }
  }

  Reach reach;
  std::array<double, 2> driven_speeds{};  ///< Along each axis.

 private:
  std::vector<Drive> drives(Side side, const DriveSettings& settings, const std::vector<double>& edges,
                            int count, int intervals) {
    const int axis = static_cast<int>(side) / 2;
    const bool is_first = static_cast<int>(side) % 2 == 0;
    const std::string key = std::string("domain.boundary.") + side_names[static_cast<int>(side)];
    const EquationInfo facing = facing_axis(equation_, axis);
    const DomainSettings line = run_.domain.along(axis);
    const DomainSettings across = run_.domain.along(1 - axis);
    const std::size_t cells = edges.size() / equation_.conserved.size();
    std::vector<Drive> found;
    DriveSeries series;
    for (std::size_t cell = 0; cell < cells; ++cell) {
      if (static_cast<int>(cell) < count) {
        std::array<double, 2> point{};
        point[axis] = is_first ? line.left : line.right;
        if (run_.domain.is_plane()) point[1 - axis] = across.centre(static_cast<int>(cell));
        series = drive_series(run_, facing, settings, key, intervals, point[0], point[1]);
        found.push_back(series.drive);
      }
      PointState edge;
      for (std::size_t at = cell; at < edges.size(); at += cells) edge.push_back(edges[at]);
      for (const PointState& values : series.extremes) {
        PointState state(edge.size());
        equation_.driven_state(run_.equation.parameters, series.drive.part, values.data(), edge.data(),
                               is_first ? 1 : -1, state.data());
        if (!std::isfinite(speed_of(state))) {
          throw InputError(fmt::format(
              "{}: {}: no waves can be found for this end; it needs a density and a pressure above "
              "0, and beside a vacuum the whole state",
              run_.source, key));
        }
        add(edge, state);
        driven_speeds[axis] = std::max(driven_speeds[axis], speed_of(state));
      }
    }
    return found;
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

void add_ends(Problem& problem, ReachFinder& finder, const InitialData& initial) {
  for (const Side side : {Side::left, Side::right}) {
    const int end = static_cast<int>(side);
    const int edge = end * (problem.cells - 1);
    if (problem.boundary(side) == Boundary::driven)
      problem.drives[end] = finder.drives(side, initial.cell(edge)).front();
    if (problem.friction.empty() || problem.bed.empty()) continue;
    const int next = edge + 1 - 2 * end;
    problem.starts_level[end] =
        is_level(initial.cell(next)[0] - initial.cell(edge)[0], problem.bed[next] - problem.bed[edge]);
  }
}

}  // namespace

Reach add_forcing(Problem& problem, const Case& run, const EquationInfo& equation, double initial_speed,
                  const InitialData& initial) {
  problem.origin = run.domain.left;
  problem.geometry = run.domain.geometry;
  problem.gravity = run.equation.gravity;
  problem.viscosity = run.equation.viscosity;
  problem.has_own_source = equation.has_own_source;
  problem.friction = unless_zero(problem, [&](Range cells) { return friction_factors(run, cells); });
  problem.friction_law = run.equation.friction_law;
  problem.source = unless_zero(problem, [&](Range cells) { return source_rates(run, equation, cells); });

  ReachFinder finder(run, equation, initial_speed);
  if (problem.plane) {
    problem.plane->origin = run.domain.bottom;
    problem.plane->gravity = run.equation.gravity_along_y;
    for (int index = 0; index < 4; ++index) {
      const auto side = static_cast<Side>(index);
      if (problem.boundary(side) == Boundary::driven)
        problem.plane->sides[index].drives = finder.drives(side, initial.side(side));
    }
  } else {
    add_ends(problem, finder, initial);
  }
  problem.driven_speed = std::max(problem.joint_speed(finder.driven_speeds[0], 0, problem.cells),
                                  problem.joint_speed(0, finder.driven_speeds[1], problem.cells));

  if (!problem.source.empty()) {
    std::vector<double> sizes = problem.source;
    for (double& rate : sizes) rate = std::abs(rate);
    for (int k = 0; k < problem.components; ++k) {
      const int strongest = extreme_cell(problem, sizes, k, 1);
      const PointState start = initial.cell(strongest);
      finder.add_source(start, gather_cell(problem, problem.source, strongest));
    }
  }
  const double fall = std::hypot(problem.gravity_along(0), problem.gravity_along(1));
  finder.reach.speed =
      std::max(finder.reach.speed, std::min(fall * run.time.end, std::sqrt(fall * longest_side(run.domain))));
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
  const std::size_t cells = problem.grid().own_cells();
  for (std::size_t i = 0; i < problem.source.size(); ++i)
    problem.source[i] /= units.of_variable(static_cast<int>(i / cells));
  const auto convert = [&](Drive& drive) {
    for (int k = 0; k < drive.values.functions; ++k)
      drive.values.multiply(
          k, 1 / (drive.part.primitive && units.is_momentum(k) ? units.speed : units.of_variable(k)));
  };
  std::for_each(problem.drives.begin(), problem.drives.end(), convert);
  if (!problem.plane) return;
  problem.plane->origin /= units.speed;
  problem.plane->gravity /= units.speed;
  for (PlaneSide& side : problem.plane->sides) std::for_each(side.drives.begin(), side.drives.end(), convert);
}

}  // namespace chronoflux
