#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "case/drive_series.hpp"
#include "case/sections.hpp"

namespace chronoflux {
namespace {

constexpr const char* one_dimension =
    "this version solves in one space dimension only, with domain.x and one count of cells";

DriveSettings read_drive(const Setting& setting, const EquationInfo& equation,
                         const std::filesystem::path& folder) {
  const VariableSection section(setting, equation, folder);
  DriveSettings drive{{}, section.file};
  if (!drive.file.empty()) return drive;
  Names given;
  for (const std::string& name : section.variables) {
    if (const Setting* value = section.find(name)) {
      drive.formulas[name] = value->formula({"t"});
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
                     const std::filesystem::path& folder, DomainSettings& domain) {
  const auto read_ends = [&](const Setting& left, const Setting& right) {
    const bool has_centre = domain.geometry != Geometry::planar && domain.left == 0;
    domain.left_boundary = read_end(left, equation, has_centre, folder, domain.left_drive);
    domain.right_boundary = read_end(right, equation, false, folder, domain.right_drive);
  };
  if (!setting.is(Node::Kind::object)) return read_ends(setting, setting);
  const Section ends(setting, {"left", "right"});
  const std::string kinds = listed(names_of(Boundary())) + ", or an object of imposed variables";
  const Setting& left = ends.require("left", kinds);
  read_ends(left, ends.require("right", kinds));
  if ((domain.left_boundary == Boundary::periodic) != (domain.right_boundary == Boundary::periodic)) {
    setting.refuse("periodic joins the two ends, so it must hold at both or at neither");
  }
}

void read_extent(const Setting& setting, DomainSettings& domain) {
  const std::vector<double> ends = setting.is(Node::Kind::list) ? setting.reals() : std::vector<double>();
  if (ends.size() != 2 || ends[0] >= ends[1]) setting.refuse("must be [left, right], with left below right");
  domain.left = ends[0];
  domain.right = ends[1];
  const double resolution = 4 * std::numeric_limits<double>::epsilon() * std::max(-ends[0], ends[1]);
  if (!std::isnormal(domain.cell_width()) || domain.cell_width() < resolution) {
    setting.refuse(
        fmt::format("a double cannot resolve {} cells across it; shift or rescale x", domain.cells));
  }
}

void check_geometry(const Setting& setting, const DomainSettings& domain, const EquationInfo& equation) {
  if (!equation.has_geometry)
    setting.refuse(fmt::format("{} does not say which part of its flux is a pressure", equation.name));
  if (domain.left < 0) setting.refuse("x is then the radius, so domain.x cannot start below 0");
  if (domain.left_boundary == Boundary::periodic)
    setting.refuse("its ends cannot be periodic; set domain.boundary, with wall at the radius 0");
}

}  // namespace

Setting only_item(const Setting& setting) {
  if (!setting.is(Node::Kind::list)) return setting;
  if (setting.node().children.size() != 1) setting.refuse(one_dimension);
  return setting.items().front();
}

DomainSettings read_domain(const Setting& setting, const EquationInfo& equation,
                           const std::filesystem::path& folder) {
  if (const Node* y = setting.node().find("y")) Setting(*y, "domain.y").refuse(one_dimension);
  const Section section(setting, {"x", "cells", "boundary", "geometry"});
  DomainSettings domain;
  domain.cells =
      static_cast<int>(only_item(section.require("cells", "the number of cells")).count(1, most_cells));
  if (const Setting* x = section.find("x")) read_extent(*x, domain);
  read_choice(section, "geometry", domain.geometry);
  if (const Setting* boundary = section.find("boundary"))
    read_boundaries(*boundary, equation, folder, domain);
  if (domain.geometry != Geometry::planar) check_geometry(*section.find("geometry"), domain, equation);
  return domain;
}

}  // namespace chronoflux
