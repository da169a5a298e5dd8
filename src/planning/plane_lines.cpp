#include "planning/plane_lines.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "kernels/interface/device_array.hpp"

namespace chronoflux {
namespace {

std::vector<double> cell_in_line(const std::vector<double>& line, std::size_t cells, std::size_t cell) {
  std::vector<double> state;
  for (std::size_t at = cell; at < line.size(); at += cells) state.push_back(line[at]);
  return state;
}

/// Each line that runs toward the side is asked as a problem of one dimension, and one yes decides. But a wet
/// channel's banks have no say.
void classify(const Problem& problem, const std::vector<std::vector<double>>& beds,
              const std::vector<double>& next_depths, PlaneSide& side) {
  Problem line;
  line.cells = static_cast<int>(beds.size());
  line.left = side.kind;
  if (!problem.friction.empty()) line.friction = {1};
  const std::size_t count = side.bed.size();
  const bool has_water =
      std::any_of(side.states.begin(), side.states.begin() + static_cast<std::ptrdiff_t>(count),
                  [](double depth) { return depth > 0; });
  for (std::size_t n = 0; n < count; ++n) {
    line.bed.clear();
    for (const std::vector<double>& heights : beds) line.bed.push_back(heights[n]);
    line.left_edge = cell_in_line(side.states, count, n);
    line.starts_level[0] = is_level(next_depths[n] - side.states[n], line.bed[1] - line.bed[0]);
    if (!has_water || side.states[n] > 0)
      side.continues_channel = side.continues_channel || line.continues_channel(Side::left);
    side.faces_far_field = side.faces_far_field || line.faces_far_field(Side::left);
  }
  side.faces_far_field = side.faces_far_field && !side.continues_channel;
}

std::vector<Survey> survey_lines(const Problem& problem, const Equation& law, const Space& space,
                                 const std::vector<double>& band, int axis, const std::set<int>& indices) {
  std::vector<Problem> lines;
  std::vector<double> values;
  for (const int index : indices) {
    const std::vector<double> states = gather_states(problem, law.info, band, axis, index, axis);
    std::vector<double> bed = gather_line(problem, problem.bed, axis, index);
    // A survey of zeros gives sizes of 1.
    const bool is_empty = std::all_of(states.begin(), states.end(), [](double value) { return value == 0; });
    if (is_empty && !(lines.empty() && index == *indices.rbegin())) continue;
    Problem& line = lines.emplace_back();
    line.parameters = problem.parameters;
    line.cells = problem.grid().cells_along(axis);
    line.left = problem.boundary(side_of(axis, 0));
    line.bed = std::move(bed);
    values.insert(values.end(), states.begin(), states.end());
  }
  std::vector<const Problem*> pointers;
  pointers.reserve(lines.size());
  for (const Problem& line : lines) pointers.push_back(&line);
  const RowArray rows(space, "setup::lines",
                      {static_cast<std::int64_t>(lines.size()), problem.components, lines[0].cells});
  upload(space, rows, values);
  return law.make_census(pointers, space)->survey(rows, axis);
}

}  // namespace

std::vector<double> gather_line(const Problem& problem, const std::vector<double>& band, int axis,
                                int index) {
  const BandedGrid grid = problem.grid();
  const Range own = grid.own_range();
  std::vector<double> line;
  for (std::size_t first = 0; first < band.size(); first += own.size()) {
    for (int along = 0; along < grid.cells_along(axis); ++along) {
      const std::int64_t cell =
          axis == 0 ? std::int64_t{index} * grid.nx + along : std::int64_t{along} * grid.nx + index;
      line.push_back(cell >= own.first && cell < own.end ? band[first + (cell - own.first)] : 0);
    }
  }
  problem.peers().sum(line.data(), static_cast<std::int64_t>(line.size()));
  return line;
}

std::vector<double> gather_states(const Problem& problem, const EquationInfo& equation,
                                  const std::vector<double>& band, int axis, int index, int facing) {
  std::vector<double> line = gather_line(problem, band, axis, index);
  const std::ptrdiff_t cells = problem.grid().cells_along(axis);
  if (facing == 1 && equation.turns)
    std::swap_ranges(line.begin() + cells, line.begin() + 2 * cells, line.begin() + 2 * cells);
  return line;
}

std::vector<double> gather_cell(const Problem& problem, const std::vector<double>& band, int cell) {
  return cell_in_line(gather_line(problem, band, 0, cell / problem.cells), problem.cells,
                      cell % problem.cells);
}

int extreme_cell(const Problem& problem, const std::vector<double>& band, int variable, double sign) {
  const Range own = problem.grid().own_range();
  const auto first = band.begin() + variable * own.size();
  const auto most =
      std::max_element(first, first + own.size(), [=](double a, double b) { return sign * a < sign * b; });
  double greatest = sign * *most;
  problem.peers().max(&greatest, 1);
  double negated = sign * *most == greatest ? -static_cast<double>(own.first + (most - first))
                                            : -problem.grid().all_cells() + 1.0;
  problem.peers().max(&negated, 1);
  return static_cast<int>(-negated);
}

void measure_sides(Problem& problem, const EquationInfo& equation, const std::vector<double>& band) {
  for (int index = 0; problem.plane && index < 4; ++index) {
    const int axis = index / 2;
    const int cells = problem.grid().cells_along(axis);
    const auto inward = [&](int depth) { return index % 2 == 0 ? depth : cells - 1 - depth; };
    PlaneSide& side = problem.plane->sides[index];
    side.states = gather_states(problem, equation, band, 1 - axis, inward(0), axis);
    side.bed = gather_line(problem, problem.bed, 1 - axis, inward(0));
    if (side.bed.empty() || cells < 2) continue;
    std::vector<std::vector<double>> beds;
    for (int depth = 0; depth < std::min(cells_near_end, cells); ++depth)
      beds.push_back(gather_line(problem, problem.bed, 1 - axis, inward(depth)));
    classify(problem, beds, gather_line(problem, band, 1 - axis, inward(1)), side);
  }
}

Survey survey_plane(const Problem& problem, const Equation& law, const Space& space,
                    const std::vector<double>& band) {
  constexpr std::int64_t spaced_lines = 9;
  const BandedGrid grid = problem.grid();
  std::array<std::set<int>, 2> indices;
  for (int axis = 0; axis < 2; ++axis) {
    for (std::int64_t n = 0; n < spaced_lines; ++n)
      indices[axis].insert(static_cast<int>((2 * n + 1) * grid.cells_along(1 - axis) / (2 * spaced_lines)));
  }
  for (int k = 0; k < 2 * problem.components; ++k) {
    const int cell = extreme_cell(problem, band, k / 2, k % 2 == 0 ? 1 : -1);
    indices[0].insert(cell / grid.nx);
    indices[1].insert(cell % grid.nx);
  }
  Survey all;
  all.sizes.resize(problem.components);
  std::array<Survey, 2> strongest;
  std::array<double, 2> contact_speeds{};
  for (int axis = 0; axis < 2; ++axis) {
    for (const Survey& line : survey_lines(problem, law, space, band, axis, indices[axis])) {
      if (all.wave_units.empty()) all.wave_units = line.wave_units;
      for (int k = 0; k < problem.components; ++k) all.sizes[k] = std::max(all.sizes[k], line.sizes[k]);
      all.has_void = all.has_void || line.has_void;
      contact_speeds[axis] = std::max(contact_speeds[axis], line.contact_speed);
      if (line.variation > strongest[axis].variation) strongest[axis] = line;
    }
  }
  // A line that only grazes a feature would take it for a weak one.
  for (const Survey& line : strongest) {
    all.variation = std::max(all.variation, line.variation);
    if (line.weakest > 0) all.weakest = all.weakest > 0 ? std::min(all.weakest, line.weakest) : line.weakest;
  }
  all.contact_speed = problem.joint_speed(contact_speeds[0], contact_speeds[1], grid.nx);
  return all;
}

}  // namespace chronoflux
