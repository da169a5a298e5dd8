#pragma once

#include <functional>
#include <limits>
#include <map>
#include <string>
#include <vector>

#include "kernels/interface/drive.hpp"
#include "kernels/interface/units.hpp"

namespace chronoflux {

using Parameters = std::map<std::string, double>;

/// A constant of an equation that a case may set.
struct ParameterInfo {
  std::string name;
  double default_value = 0;
  double above = -std::numeric_limits<double>::infinity();  ///< Exclusive lower bound.
  /// Then a case gives a list, and `Parameters` has the second value under `name_along_y`.
  bool is_per_axis = false;
};

inline std::string name_along_y(const std::string& parameter) { return parameter + "[1]"; }

/// The wave speed that sets a flux's dissipation of one family. The characteristic operator imitates it.
enum class Dissipation { own_speed, outer_speeds, local_fastest, level_fastest, one_cell_per_step };

struct FluxInfo {
  std::string name;
  std::string refusal;  ///< Why this equation cannot use the flux; empty if it can.
  Dissipation dissipation = Dissipation::own_speed;
};

/// What host code knows about a conservation law. Point states hold one value per variable.
struct EquationInfo {
  std::string name;
  std::vector<std::string> conserved;
  std::vector<std::string> primitive;  ///< Equal to `conserved` where the law has no other set.
  std::vector<ParameterInfo> parameters;
  std::vector<FluxInfo> fluxes;  ///< Every flux; the first without a refusal is the default.
  bool has_eigensystem = false;
  bool has_walls = false;
  bool has_bed = false;
  std::function<void(const Parameters&, const double* primitive, double* conserved)> to_conserved;
  /// Says what is unphysical about a finite conserved state ("the pressure is negative"); else empty.
  std::function<std::string(const Parameters&, const double* conserved)> defect;
  /// Converts the constants to units near those wanted, and returns these. Empty for a law that cannot.
  std::function<Units(Parameters&, const Units& wanted)> adopt_units{};
  bool has_single_precision = false;
  bool has_friction = false;
  bool has_gravity = false;
  bool has_geometry = false;
  bool has_own_source = false;
  /// What a boundary may impose, besides a whole state.
  std::vector<VariableSet> partial_drives{};
  /// The state that such a boundary asks for beside a cell. `inward` is 1 at the left end, and -1 at the
  /// right.
  std::function<void(const Parameters&, VariableSet part, const double* values, const double* cell,
                     int inward, double* state)>
      driven_state{};
  /// Along any axis.
  std::function<double(const Parameters&, const double* conserved)> fastest_wave{};
  int dimensions = 1;
  /// Variables 1 and 2 are the momenta along x and y. The law along y is then the law along x, for states
  /// that are turned: with those two exchanged. `partial_drives` and `driven_state` are for the left and
  /// right.
  bool turns = false;
};

}  // namespace chronoflux
