#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

#include "case/case.hpp"
#include "case/catalog.hpp"
#include "case/names.hpp"
#include "case/setting.hpp"

// The readers of a case's parts.

namespace chronoflux {

inline constexpr std::int64_t most_cells = std::int64_t{1} << 30U;
/// Past this, a double cannot tell one step's number from the next.
inline constexpr std::int64_t most_steps = std::int64_t{1} << 53U;

/// Validates a whole document. Relative paths start at `folder`.
Case case_from_document(const Node& document, const std::string& source, const std::filesystem::path& folder,
                        const Catalog& catalog);

Parameters read_parameters(const Setting& setting);
EnsembleSettings read_ensemble(const Setting& setting, const EquationInfo& equation);

const EquationInfo& choose_equation(const Setting& setting, const Catalog& catalog, bool is_plane);
EquationSettings read_equation(const Setting& setting, const EquationInfo& info, const DomainSettings& domain,
                               const std::filesystem::path& folder);
DomainSettings read_domain(const Setting& setting, const EquationInfo& equation,
                           const std::filesystem::path& folder);

/// The items of a list with one for each axis. In one dimension, anything else is that item itself.
std::vector<Setting> items_per_axis(const Setting& setting, int dimensions);
/// A plane's may also come as a list of its lines, from the bottom up.
std::vector<double> read_cell_values(const Setting& setting, const DomainSettings& domain);

Scheme default_scheme(const EquationInfo& equation);

/// `scheme` with the changes that `setting` makes.
Scheme read_scheme(const Setting& setting, Scheme scheme, const EquationInfo& equation, bool has_bed);

SolverSettings default_solver(const Scheme& scheme);

/// `run` already has its equation and scheme.
SolverSettings read_solver(const Setting& setting, const Case& run, const EquationInfo& equation,
                           const Catalog& catalog);

/// `run` already has its equation and domain.
InitialSettings read_initial(const Setting& setting, const Case& run, const EquationInfo& equation,
                             const std::filesystem::path& folder);

/// An object that gives some of a law's variables, or else a file of them.
struct VariableSection : Section {
  VariableSection(const Setting& setting, const EquationInfo& equation, const std::filesystem::path& folder);

  Names variables;             ///< The conserved ones, and then the primitive ones that are not among them.
  std::filesystem::path file;  ///< Empty if there is none.
};

/// "rho, rho_u and E, or rho, u and p".
std::string variable_sets(const EquationInfo& equation);

/// Leaves `value` alone if the key is absent.
template <class Enum>
void read_choice(const Section& section, const std::string& key, Enum& value) {
  if (const Setting* setting = section.find(key)) value = static_cast<Enum>(setting->choice(names_of(value)));
}

}  // namespace chronoflux
