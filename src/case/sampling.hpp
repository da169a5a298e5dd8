#pragma once

// How a quantity that a case gives becomes cell averages.

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "case/case.hpp"
#include "kernels/interface/block.hpp"

namespace chronoflux {

inline constexpr std::size_t quadrature_points = 6;
using Samples = std::array<double, quadrature_points>;

/// Samples along x, at each of a cell's heights. One dimension has one.
struct CellSamples {
  std::array<Samples, quadrature_points> lines;
};

/// Gauss-Legendre quadrature over one cell's volume.
struct CellQuadrature {
  CellQuadrature(const DomainSettings& domain, int cell_index);
  double average(const CellSamples& samples) const;
  double weight(std::size_t line, std::size_t point) const;

  int cell;
  std::size_t lines;
  Samples x{};
  Samples y{};
  Samples weights{};  ///< Along x. They add up to 2.
};

/// Gives a variable's values at many positions at once.
using Profile =
    std::function<std::vector<double>(const std::vector<double>& x, const std::vector<double>& y)>;

/// Finds one given quantity at a cell's quadrature points. Cells are asked for in order. Throws InputError.
using Sampler = std::function<void(const CellQuadrature& where, const CellSamples& bed, CellSamples& values)>;

// `name` is for messages. They refer to their first two arguments.
Sampler formula_sampler(const std::string& text, const Case& run, const std::string& name);
Sampler value_sampler(const std::vector<double>& given, const DomainSettings& domain,
                      const std::string& name);
Sampler profile_sampler(const Profile& profile, const DomainSettings& domain, const std::string& name);
/// Empty where the case has no bed.
Sampler bed_sampler(const Case& run);

inline Range all_cells_of(const DomainSettings& domain) { return {0, domain.all_cells()}; }

/// Empty for an empty sampler.
std::vector<double> cell_averages(const Sampler& sampler, const DomainSettings& domain, Range cells);

}  // namespace chronoflux
