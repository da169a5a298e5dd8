#include "case/sampling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "case/formula.hpp"
#include "case/polyline.hpp"
#include "kernels/interface/shell.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

// On [-1, 1]. With an even count, a jump at a cell's centre gives each side exactly half.
constexpr Samples gauss_nodes = {-0.93246951420315203, -0.66120938646626451, -0.23861918608319691,
                                 0.23861918608319691,  0.66120938646626451,  0.93246951420315203};
constexpr Samples gauss_weights = {0.17132449237917035, 0.36076157304813861, 0.46791393457269105,
                                   0.46791393457269105, 0.36076157304813861, 0.17132449237917035};

void require_finite(const Samples& values, const Samples& x, const std::string& subject) {
  for (std::size_t q = 0; q < quadrature_points; ++q) {
    if (std::isfinite(values[q])) continue;
    throw InputError(fmt::format("{} is {} at x = {:.6g}, but must be finite", subject,
                                 std::isnan(values[q]) ? "not a number (NaN)" : "infinite", x[q]));
  }
}

std::vector<double> profile_block(const Profile& profile, const DomainSettings& domain, int first, int count,
                                  const std::string& name) {
  std::vector<double> x;
  for (int cell = first; cell < first + count; ++cell) {
    const CellQuadrature quadrature(domain, cell);
    x.insert(x.end(), quadrature.x.begin(), quadrature.x.end());
  }
  std::vector<double> values = profile(x);
  if (values.size() != x.size()) {
    throw InputError(fmt::format("{} gave {} values for {} positions, but must give one for each", name,
                                 values.size(), x.size()));
  }
  return values;
}

/// A survey may be finer than the quadrature, so the samples are moved to have its exact mean.
Sampler survey_sampler(const std::filesystem::path& file, DomainSettings domain) {
  auto survey = std::make_shared<Polyline>(
      Polyline::read(file, "equation.bed.file", {{{"x", "z"}, {"x", "bed"}}, "x and z", {}}));
  // Points at the cells' centres will do, rounded too.
  survey->require_cover(domain.left, domain.right, 0.75 * domain.cell_width(), "domain.x");
  domain.geometry = Geometry::planar;
  return [survey, domain](int cell, const Samples& x, const Samples& /*bed*/) {
    Samples heights{};
    for (std::size_t q = 0; q < quadrature_points; ++q) heights[q] = survey->at(0, x[q]);
    const double left = domain.left + cell * domain.cell_width();
    const double shift =
        survey->mean(0, left, left + domain.cell_width()) - CellQuadrature(domain, cell).average(heights);
    for (double& height : heights) height += shift;
    require_finite(heights, x, survey->source() + ": the bed");
    return heights;
  };
}

}  // namespace

CellQuadrature::CellQuadrature(const DomainSettings& domain, int cell) : weights(gauss_weights) {
  const double centre = domain.centre(cell);
  const double half_width = domain.cell_width() / 2;
  for (std::size_t q = 0; q < quadrature_points; ++q) x[q] = centre + half_width * gauss_nodes[q];
  if (domain.geometry == Geometry::planar) return;
  const double mean_area =
      shell_between(domain.geometry, 1 - half_width / centre, 1 + half_width / centre).mean_area;
  for (std::size_t q = 0; q < quadrature_points; ++q)
    weights[q] *= std::pow(x[q] / centre, static_cast<int>(domain.geometry)) / mean_area;
}

/// Sums differences, so that equal samples give exactly their value.
double CellQuadrature::average(const Samples& samples) const {
  double sum = 0;
  for (std::size_t q = 1; q < quadrature_points; ++q) sum += weights[q] * (samples[q] - samples[0]);
  return sum == 0 ? samples[0] : samples[0] + sum / 2;
}

Sampler formula_sampler(const std::string& text, const Parameters& constants, const std::string& name) {
  const std::string subject = fmt::format("{} = {}", name, in_quotes(text));
  std::shared_ptr<Formula> formula;
  try {
    formula = std::make_shared<Formula>(text, Names{"x", "bed"}, constants);
  } catch (const FormulaError& error) {
    throw InputError(fmt::format("{} is not a valid formula: {}", subject, error.what()));
  }
  return [formula, subject](int /*cell*/, const Samples& x, const Samples& bed) {
    Samples values{};
    for (std::size_t q = 0; q < quadrature_points; ++q) values[q] = (*formula)(x[q], bed[q]);
    require_finite(values, x, subject);
    return values;
  };
}

Sampler value_sampler(const std::vector<double>& given, int cells, const std::string& name) {
  if (given.size() != static_cast<std::size_t>(cells)) {
    throw InputError(fmt::format("{} needs one number per cell: it has {} and domain.cells is {}", name,
                                 given.size(), cells));
  }
  return [&given, name](int cell, const Samples& x, const Samples& /*bed*/) {
    Samples values{};
    values.fill(given[static_cast<std::size_t>(cell)]);
    require_finite(values, x, name);
    return values;
  };
}

Sampler profile_sampler(const Profile& profile, const DomainSettings& domain, const std::string& name) {
  return [&profile, domain, name, block = std::vector<double>()](int cell, const Samples& x,
                                                                 const Samples& /*bed*/) mutable {
    constexpr int block_cells = 65536;
    const auto offset = static_cast<std::size_t>(cell % block_cells);
    if (offset == 0)
      block = profile_block(profile, domain, cell, std::min(block_cells, domain.cells - cell), name);
    Samples values{};
    std::copy_n(&block[offset * quadrature_points], quadrature_points, values.begin());
    require_finite(values, x, name);
    return values;
  };
}

Sampler bed_sampler(const Case& run) {
  const EquationSettings& equation = run.equation;
  const std::string name = run.source + ": equation.bed";
  if (!equation.bed.empty()) return formula_sampler(equation.bed, run.parameters, name);
  if (!equation.bed_values.empty()) return value_sampler(equation.bed_values, run.domain.cells, name);
  return equation.bed_file.empty() ? nullptr : survey_sampler(equation.bed_file, run.domain);
}

std::vector<double> cell_averages(const Sampler& sampler, const DomainSettings& domain) {
  std::vector<double> averages;
  if (!sampler) return averages;
  averages.reserve(static_cast<std::size_t>(domain.cells));
  for (int cell = 0; cell < domain.cells; ++cell) {
    const CellQuadrature quadrature(domain, cell);
    averages.push_back(quadrature.average(sampler(cell, quadrature.x, {})));
  }
  return averages;
}

}  // namespace chronoflux
