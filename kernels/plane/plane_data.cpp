#include "kernels/plane/plane_data.hpp"

#include <algorithm>

#include "kernels/interface/row_operations.hpp"

namespace chronoflux {
namespace {

std::vector<double> on_grid(const Space& space, const Problem& problem, const std::vector<double>& values,
                            const BandedGrid& grid) {
  if (values.empty() || grid.nx == problem.cells) return values;
  const int fine_cells = problem.grid().own_cells();
  const auto variables = static_cast<int>(values.size() / fine_cells);
  const RowArray fine(space, "step::fine_profile", {1, variables, fine_cells, problem.cells});
  const RowArray coarse(space, "step::profile", {1, variables, grid.own_cells(), grid.nx});
  upload(space, fine, values);
  remap_levels(space, problem, coarse, fine, false);
  return download(space, coarse);
}

Problem line_of(const Space& space, const Problem& problem, const BandedGrid& grid, bool turns) {
  Problem line;
  line.cells = grid.own_cells();
  line.length = problem.cell_width(1, grid.nx) * line.cells;
  line.bed = on_grid(space, problem, problem.bed, grid);
  line.friction = on_grid(space, problem, problem.friction, grid);
  line.source = on_grid(space, problem, problem.source, grid);
  if (turns && !line.source.empty()) {
    const auto along_x = line.source.begin() + line.cells;
    std::swap_ranges(along_x, along_x + line.cells, along_x + line.cells);
  }
  if (!problem.has_own_source || !problem.plane) return line;
  std::vector<double>& centres = line.plane.emplace().centres;
  for (int axis = 0; axis < 2; ++axis) {
    const double origin = axis == 0 ? problem.origin : problem.plane->origin;
    const double width = problem.cell_width(axis, grid.nx);
    for (int cell = 0; cell < line.cells; ++cell) {
      const int index = axis == 0 ? cell % grid.nx : grid.first_line + cell / grid.nx;
      centres.push_back(origin + (index + 0.5) * width);
    }
  }
  return line;
}

}  // namespace

PlaneData::PlaneData(const Space& space, const Problem& problem, int grid_cells, bool turns)
    : as_one_line(line_of(space.in(Precision::fp64), problem, problem.grid(grid_cells), turns)) {
  if (!problem.plane) return;
  const BandedGrid grid = problem.grid(grid_cells);
  const int piece_size = TimeSeries{problem.components, {}}.piece_size();
  std::vector<double> entries;
  std::array<std::vector<Range>, 4> pieces;
  for (int index = 0; index < 4; ++index) {
    for (const Drive& drive : problem.plane->sides[index].drives) {
      const auto first = static_cast<std::int64_t>(entries.size()) / piece_size;
      pieces[index].push_back({first, first + drive.values.pieces()});
      entries.insert(entries.end(), drive.values.entries.begin(), drive.values.entries.end());
    }
  }
  drive_pieces = DeviceArray<double>(space, "step::drives",
                                     {static_cast<std::int64_t>(entries.size()) / piece_size, 1, piece_size});
  upload<double>(space, drive_pieces, entries);

  for (int index = 0; index < 4; ++index) {
    const PlaneSide& side = problem.plane->sides[index];
    const int axis = index / 2;
    const int all = grid.cells_along(1 - axis);
    const std::vector<double> states = average_onto(side.states, problem.components, all);
    const std::vector<double> bed = average_onto(side.bed, 1, all);
    for (int own = 0; own < (axis == 0 ? grid.lines : grid.nx); ++own) {
      const int line = own + (axis == 0 ? grid.first_line : 0);
      LineEnd& end = ends[index].emplace_back();
      // Over a bed, the water stands at the same level on every grid.
      double share = 1;
      if (!bed.empty() && grid.nx != problem.cells && states[line] > 0 && !side.continues_channel) {
        const int edge = axis == 0 ? own * grid.nx + index % 2 * (grid.nx - 1)
                                   : index % 2 * (grid.lines - 1) * grid.nx + own;
        share = std::max(0.0, 1 - (as_one_line.bed[edge] - bed[line]) / states[line]);
      }
      for (std::size_t at = line; at < states.size(); at += all) end.held.push_back(share * states[at]);
      if (side.drives.empty()) continue;
      const std::size_t nearest =
          (2 * static_cast<std::size_t>(line) + 1) * side.drives.size() / (2 * static_cast<std::size_t>(all));
      end.drive = {side.drives[nearest].part, drive_pieces.part(pieces[index][nearest])};
    }
  }
}

}  // namespace chronoflux
