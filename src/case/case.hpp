#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "kernels/interface/equation_info.hpp"
#include "kernels/interface/scheme.hpp"

namespace chronoflux {

enum class Method { automatic, mgrit, sequential };
enum class Cycle { v, f };
enum class Relaxation { f, fcf, fcfcf };
enum class Restriction { propagated, injection };
enum class InitialGuess { automatic, coarse, constant, cascade, sequential };

/// In two dimensions, formulas are in y too, and values for each cell come with x varying fastest.
struct EquationSettings {
  std::string name;
  Parameters parameters;  ///< Complete: defaults are filled in.
  std::string bed;        ///< A formula in x; empty for none.
  /// In place of that formula: one height for each cell, or a survey's file. Paths are absolute.
  std::vector<double> bed_values{};
  std::filesystem::path bed_file{};
  std::string friction{};  ///< The coefficient of `friction_law`, as a formula in x; empty for none.
  FrictionLaw friction_law = FrictionLaw::manning;
  double viscosity = 0;
  double gravity = 0;
  std::map<std::string, std::string> source{};  ///< Formulas in x, by conserved variable.
  /// The constants that depend on the case's `parameters`, as formulas. The members above hold their values.
  std::map<std::string, std::string> formulas{};

  double gravity_along_y = 0;

  bool has_bed() const { return !bed.empty() || !bed_values.empty() || !bed_file.empty(); }
};

/// What a driven end imposes: formulas in t by variable, or else the columns of a file.
struct DriveSettings {
  std::map<std::string, std::string> formulas;
  std::filesystem::path file;  ///< Absolute.
};

struct DomainSettings {
  double left = 0;
  double right = 1;
  int cells = 0;
  Boundary left_boundary = Boundary::periodic;
  Boundary right_boundary = Boundary::periodic;
  DriveSettings left_drive{};  ///< Where the boundary is `driven`.
  DriveSettings right_drive{};
  Geometry geometry = Geometry::planar;
  // The members above are those along x.
  int cells_along_y = 0;  ///< 0 in one dimension.
  double bottom = 0;
  double top = 1;
  Boundary bottom_boundary = Boundary::periodic;
  Boundary top_boundary = Boundary::periodic;
  DriveSettings bottom_drive{};
  DriveSettings top_drive{};

  double cell_width() const { return (right - left) / cells; }
  double centre(int cell) const { return left + (cell + 0.5) * cell_width(); }
  std::vector<double> centres() const;

  bool is_plane() const { return cells_along_y > 0; }
  int dimensions() const { return is_plane() ? 2 : 1; }
  int all_cells() const { return is_plane() ? cells * cells_along_y : cells; }
  /// One axis as a domain of one dimension.
  DomainSettings along(int axis) const;
  /// "x", and in a plane "y".
  std::vector<std::string> axes() const;
  /// "x = 0.5" or "x = 0.5, y = 2", for messages.
  std::string point_text(double x, double y) const;
  std::string centre_text(int cell) const;
  /// "400" or "400 x 100"
  std::string cells_text() const;
};

inline constexpr std::array<const char*, 4> side_names{"left", "right", "bottom", "top"};

struct TimeSettings {
  double end = 0;
  std::optional<std::int64_t> steps;  ///< If absent, `cfl` decides.
  double cfl = 0.8;
  std::optional<bool> adaptive{};  ///< If absent, true for a problem with forcing. `steps` overrules it.
};

/// Either `file`, or one entry per variable in `formulas` or `values`.
struct InitialSettings {
  std::map<std::string, std::string> formulas;
  std::map<std::string, std::vector<double>> values;  ///< One value per cell.
  std::filesystem::path file;                         ///< Absolute.
  /// For an ensemble, in place of `values`: all cells of one member after another's.
  std::map<std::string, std::vector<double>> member_values{};
};

/// The default of `SolverSettings::tolerance` in a case that asks for single precision.
inline constexpr double usual_single_tolerance = 1e-5;

/// The value of `SolverSettings::tolerance` that a case spells "discretization".
inline constexpr double discretization_tolerance = -1;

struct SolverSettings {
  Method method = Method::automatic;
  std::string coarse_operator = "auto";
  std::optional<int> levels;
  std::vector<int> coarsening;  ///< From level 0 down; the last repeats. Empty: chosen by the solver.
  Cycle cycle = Cycle::v;
  Relaxation relaxation = Relaxation::f;
  double relaxation_weight = 1;
  Restriction restriction = Restriction::propagated;
  InitialGuess initial_guess = InitialGuess::automatic;
  std::optional<int> guess_cells;
  std::vector<Scheme> coarse_schemes;  ///< Complete schemes of levels 1, 2, ...; the last repeats.
  double tolerance = 1e-8;
  int max_iterations = 50;
  bool fallback = true;
  std::optional<std::int64_t> window;
  bool compare_sequential = false;
  std::optional<int> space_ranks{};  ///< That share each time level of a plane.

  bool stops_at_scheme_error() const { return tolerance == discretization_tolerance; }
};

struct OutputSettings {
  std::int64_t frames = 100;
  std::optional<std::vector<double>> times;  ///< Ascending; replaces `frames`.
  double checkpoint_seconds = 60;            ///< Least wall time between checkpoints.
  Precision precision = Precision::fp64;     ///< Of an ensemble's stored frames.
};

/// How one parameter differs from member to member.
struct Variation {
  enum class Kind { list, uniform, normal };

  std::string name;
  Kind kind = Kind::list;
  std::vector<double> values;  ///< One for each member, or the distribution's two.
};

struct EnsembleSettings {
  std::int64_t members = 0;
  std::int64_t seed = 0;
  std::vector<Variation> parameters;
  std::optional<std::int64_t> group;  ///< The most members that a rank solves at once.
};

/// The validated description of a run.
struct Case {
  std::string source;  ///< What messages call this case: its file, as a rule.
  EquationSettings equation;
  DomainSettings domain;
  TimeSettings time;
  InitialSettings initial;
  Scheme scheme;
  SolverSettings solver;
  OutputSettings output;
  Parameters parameters{};  ///< Named constants for formulas.
  std::optional<EnsembleSettings> ensemble{};
};

}  // namespace chronoflux
