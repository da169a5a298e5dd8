#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "case/drive_series.hpp"
#include "case/sections.hpp"

namespace chronoflux {
namespace {

DriveSettings read_drive(const Setting& setting, const EquationInfo& equation,
                         const std::filesystem::path& folder) {
  const Names arguments = equation.dimensions == 1 ? Names{"t"} : Names{"t", "x", "y"};
  const VariableSection section(setting, equation, folder);
  DriveSettings drive{{}, section.file};
  if (!drive.file.empty()) return drive;
  Names given;
  for (const std::string& name : section.variables) {
    if (const Setting* value = section.find(name)) {
      drive.formulas[name] = value->formula(arguments);
      given.push_back(name);
    }
  }
  if (!imposed_set(given, equation)) setting.refuse("must impose " + describe_imposed_sets(equation));
  return drive;
}

Boundary read_end(const Setting& setting, const EquationInfo& equation, bool is_centre,
                  const std::filesystem::path& folder, DriveSettings& drive) {
  const bool is_driven = setting.is(Node::Kind::object);
  const auto kind =
      is_driven ? Boundary::driven : static_cast<Boundary>(setting.choice(names_of(Boundary())));
  if (is_centre && kind != Boundary::periodic) {
    if (is_driven || kind == Boundary::inflow)
      setting.refuse("nothing can enter at the radius 0; use wall there, or start domain.x above 0");
    return Boundary::wall;
  }
  if (kind == Boundary::wall && !equation.has_walls) {
    setting.refuse(fmt::format(
        "{} has no velocity that a wall could reflect; use periodic, outflow or inflow", equation.name));
  }
  if (is_driven) drive = read_drive(setting, equation, folder);
  return kind;
}

void read_boundaries(const Setting& setting, const EquationInfo& equation,
                     const std::filesystem::path& folder, std::vector<DomainSettings>& axes) {
  std::optional<Section> sides;
  if (setting.is(Node::Kind::object))
    sides.emplace(setting, Names(side_names.begin(), side_names.begin() + 2 * axes.size()));
  const std::string kinds = listed(names_of(Boundary())) + ", or an object of imposed variables";
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    DomainSettings& line = axes[axis];
    const EquationInfo facing = facing_axis(equation, static_cast<int>(axis));
    const Setting& first = sides ? sides->require(side_names[2 * axis], kinds) : setting;
    const Setting& last = sides ? sides->require(side_names[2 * axis + 1], kinds) : setting;
    const bool has_centre = line.geometry != Geometry::planar && line.left == 0;
    line.left_boundary = read_end(first, facing, has_centre, folder, line.left_drive);
    line.right_boundary = read_end(last, facing, false, folder, line.right_drive);
    if ((line.left_boundary == Boundary::periodic) != (line.right_boundary == Boundary::periodic)) {
      setting.refuse(
          fmt::format("periodic joins {}, so it must hold at both or at neither",
                      axes.size() == 1 ? "the two ends" : (axis == 0 ? "left and right" : "bottom and top")));
    }
  }
}

void read_extent(const Setting& setting, std::size_t axis, DomainSettings& line) {
  const std::vector<double> ends = setting.is(Node::Kind::list) ? setting.reals() : std::vector<double>();
  if (ends.size() != 2 || ends[0] >= ends[1])
    setting.refuse(fmt::format("must be [{0}, {1}], with {0} below {1}", side_names[2 * axis],
                               side_names[2 * axis + 1]));
  line.left = ends[0];
  line.right = ends[1];
  const double resolution = 4 * std::numeric_limits<double>::epsilon() * std::max(-ends[0], ends[1]);
  if (!std::isnormal(line.cell_width()) || line.cell_width() < resolution) {
    setting.refuse(fmt::format("a double cannot resolve {} cells across it; shift or rescale {}", line.cells,
                               axis == 0 ? "x" : "y"));
  }
}

/// A float must hold the ratio of a cell's sides.
void check_plane(const Setting& cells, const std::vector<DomainSettings>& axes) {
  constexpr double largest_aspect = 1e12;
  if (std::int64_t{axes[0].cells} * axes[1].cells > most_cells)
    cells.refuse(fmt::format("at most {} cells are allowed in all", most_cells));
  const double aspect = axes[0].cell_width() / axes[1].cell_width();
  if (!(aspect <= largest_aspect && aspect >= 1 / largest_aspect)) {
    cells.refuse(
        fmt::format("a cell would be {:g} wide and {:g} high; one may be at most {:g} times the other",
                    axes[0].cell_width(), axes[1].cell_width(), largest_aspect));
  }
}

void check_geometry(const Setting& setting, const DomainSettings& domain, const EquationInfo& equation) {
  if (equation.dimensions == 2)
    setting.refuse("two dimensions are planar; remove it, or use one count of cells");
  if (!equation.has_geometry)
    setting.refuse(fmt::format("{} does not say which part of its flux is a pressure", equation.name));
  if (domain.left < 0) setting.refuse("x is then the radius, so domain.x cannot start below 0");
  if (domain.left_boundary == Boundary::periodic)
    setting.refuse("its ends cannot be periodic; set domain.boundary, with wall at the radius 0");
}

}  // namespace

std::vector<Setting> items_per_axis(const Setting& setting, int dimensions) {
  std::vector<Setting> items = setting.is(Node::Kind::list) ? setting.items() : std::vector<Setting>{setting};
  if (static_cast<int>(items.size()) == dimensions) return items;
  setting.refuse(dimensions == 1 ? "must be one number in one dimension; a plane has domain.cells: [nx, ny]"
                                 : "must be a list of two, [along x, along y], in two dimensions");
}

DomainSettings read_domain(const Setting& setting, const EquationInfo& equation,
                           const std::filesystem::path& folder) {
  const Section section(setting, {"x", "y", "cells", "boundary", "geometry"});
  const Setting& cells = section.require("cells", "the number of cells");
  std::vector<DomainSettings> axes;
  for (const Setting& count : items_per_axis(cells, equation.dimensions)) {
    DomainSettings& line = axes.emplace_back();
    line.cells = static_cast<int>(count.count(1, most_cells));
    if (const Setting* extent = section.find(axes.size() == 1 ? "x" : "y"))
      read_extent(*extent, axes.size() - 1, line);
  }
  if (axes.size() == 2) check_plane(cells, axes);
  read_choice(section, "geometry", axes[0].geometry);
  if (const Setting* boundary = section.find("boundary")) read_boundaries(*boundary, equation, folder, axes);
  DomainSettings domain = axes[0];
  if (domain.geometry != Geometry::planar) check_geometry(*section.find("geometry"), domain, equation);
  if (axes.size() == 1) return domain;
  domain.cells_along_y = axes[1].cells;
  domain.bottom = axes[1].left;
  domain.top = axes[1].right;
  domain.bottom_boundary = axes[1].left_boundary;
  domain.top_boundary = axes[1].right_boundary;
  domain.bottom_drive = axes[1].left_drive;
  domain.top_drive = axes[1].right_drive;
  return domain;
}

}  // namespace chronoflux
