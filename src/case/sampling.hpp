#pragma once

// How a quantity that a case gives along x becomes cell averages.

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "case/case.hpp"

namespace chronoflux {

inline constexpr std::size_t quadrature_points = 6;
using Samples = std::array<double, quadrature_points>;

/// Gauss-Legendre quadrature over one cell's volume.
struct CellQuadrature {
  CellQuadrature(const DomainSettings& domain, int cell);
  double average(const Samples& samples) const;

  Samples x{};
  Samples weights{};  ///< They add up to 2.
};

/// Gives a variable's values at many positions at once.
using Profile = std::function<std::vector<double>(const std::vector<double>& x)>;

/// One given quantity at a cell's quadrature points. Cells are asked for in order. Throws InputError.
using Sampler = std::function<Samples(int cell, const Samples& x, const Samples& bed)>;

// `name` is for messages. The last two refer to their first argument.
Sampler formula_sampler(const std::string& text, const Parameters& constants, const std::string& name);
Sampler value_sampler(const std::vector<double>& given, int cells, const std::string& name);
Sampler profile_sampler(const Profile& profile, const DomainSettings& domain, const std::string& name);
/// Empty where the case has no bed.
Sampler bed_sampler(const Case& run);

/// Empty for an empty sampler.
std::vector<double> cell_averages(const Sampler& sampler, const DomainSettings& domain);

}  // namespace chronoflux
