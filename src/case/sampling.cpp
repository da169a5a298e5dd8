#include "case/sampling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "case/formula.hpp"
#include "case/height_map.hpp"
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

/// Sums differences, so that equal samples give exactly their value.
double weighted_mean(const Samples& samples, const Samples& weights) {
  double sum = 0;
  for (std::size_t q = 1; q < quadrature_points; ++q) sum += weights[q] * (samples[q] - samples[0]);
  return sum == 0 ? samples[0] : samples[0] + sum / 2;
}

void require_finite(const CellSamples& values, const CellQuadrature& where, const DomainSettings& domain,
                    const std::string& subject) {
  for (std::size_t line = 0; line < where.lines; ++line) {
    for (std::size_t q = 0; q < quadrature_points; ++q) {
      const double value = values.lines[line][q];
      if (std::isfinite(value)) continue;
      throw InputError(fmt::format("{} is {} at {}, but must be finite", subject,
                                   std::isnan(value) ? "not a number (NaN)" : "infinite",
                                   domain.point_text(where.x[q], where.y[line])));
    }
  }
}

std::vector<double> profile_block(const Profile& profile, const DomainSettings& domain, Range cells,
                                  const std::string& name) {
  std::vector<double> x;
  std::vector<double> y;
  for (std::int64_t cell = cells.first; cell < cells.end; ++cell) {
    const CellQuadrature where(domain, static_cast<int>(cell));
    for (std::size_t line = 0; line < where.lines; ++line) {
      x.insert(x.end(), where.x.begin(), where.x.end());
      if (domain.is_plane()) y.resize(x.size(), where.y[line]);
    }
  }
  std::vector<double> values = profile(x, y);
  if (values.size() != x.size()) {
    throw InputError(fmt::format("{} gave {} values for {} positions, but must give one for each", name,
                                 values.size(), x.size()));
  }
  return values;
}

/// A survey may be finer than the quadrature, so the samples are moved to have its exact mean.
template <class Height, class Mean>
Sampler survey_sampler(DomainSettings domain, const std::string& source, Height height_at, Mean mean_of) {
  domain.geometry = Geometry::planar;
  return [=, subject = source + ": the bed"](const CellQuadrature& where, const CellSamples& /*bed*/,
                                             CellSamples& heights) {
    for (std::size_t line = 0; line < where.lines; ++line) {
      for (std::size_t q = 0; q < quadrature_points; ++q)
        heights.lines[line][q] = height_at(where.x[q], where.y[line]);
    }
    const double shift = mean_of(where.cell) - CellQuadrature(domain, where.cell).average(heights);
    for (std::size_t line = 0; line < where.lines; ++line) {
      for (double& height : heights.lines[line]) height += shift;
    }
    require_finite(heights, where, domain, subject);
  };
}

Sampler bed_file_sampler(const std::filesystem::path& file, const DomainSettings& domain) {
  const std::string key = "equation.bed.file";
  if (domain.is_plane()) {
    const auto map = std::make_shared<const HeightMap>(HeightMap::read(file, key, domain));
    if (map->has_cell_values()) {
      return [map, sampler = value_sampler(map->heights(), domain, map->source())](
                 const CellQuadrature& where, const CellSamples& bed, CellSamples& values) {
        sampler(where, bed, values);
      };
    }
    return survey_sampler(
        domain, map->source(), [map](double x, double y) { return map->at(x, y); },
        [map, nx = domain.cells](int cell) { return map->mean(cell % nx, cell / nx); });
  }
  const auto survey = std::make_shared<const Polyline>(
      Polyline::read(file, key, {{{"x", "z"}, {"x", "bed"}}, "x and z", {}}));
  // Points at the cells' centres will do, rounded too.
  survey->require_cover(domain.left, domain.right, 0.75 * domain.cell_width(), "domain.x");
  return survey_sampler(
      domain, survey->source(), [survey](double x, double /*y*/) { return survey->at(0, x); },
      [survey, start = domain.left, width = domain.cell_width()](int cell) {
        const double left = start + cell * width;
        return survey->mean(0, left, left + width);
      });
}

}  // namespace

CellQuadrature::CellQuadrature(const DomainSettings& domain, int cell_index)
    : cell(cell_index), lines(domain.is_plane() ? quadrature_points : 1), weights(gauss_weights) {
  const double centre = domain.centre(domain.is_plane() ? cell % domain.cells : cell);
  const double half_width = domain.cell_width() / 2;
  for (std::size_t q = 0; q < quadrature_points; ++q) x[q] = centre + half_width * gauss_nodes[q];
  if (domain.is_plane()) {
    const int line = cell / domain.cells;
    const double height = (domain.top - domain.bottom) / domain.cells_along_y;
    const double middle = domain.bottom + (line + 0.5) * height;
    for (std::size_t q = 0; q < quadrature_points; ++q) y[q] = middle + height / 2 * gauss_nodes[q];
  }
  if (domain.geometry == Geometry::planar) return;
  const double mean_area =
      shell_between(domain.geometry, 1 - half_width / centre, 1 + half_width / centre).mean_area;
  for (std::size_t q = 0; q < quadrature_points; ++q)
    weights[q] *= std::pow(x[q] / centre, static_cast<int>(domain.geometry)) / mean_area;
}

double CellQuadrature::average(const CellSamples& samples) const {
  if (lines == 1) return weighted_mean(samples.lines[0], weights);
  Samples means{};
  for (std::size_t line = 0; line < lines; ++line) means[line] = weighted_mean(samples.lines[line], weights);
  return weighted_mean(means, gauss_weights);
}

double CellQuadrature::weight(std::size_t line, std::size_t point) const {
  return lines == 1 ? weights[point] : weights[point] * gauss_weights[line];
}

Sampler formula_sampler(const std::string& text, const Case& run, const std::string& name) {
  const std::string subject = fmt::format("{} = {}", name, in_quotes(text));
  std::shared_ptr<Formula> formula;
  try {
    Names variables = run.domain.axes();
    variables.emplace_back("bed");
    formula = std::make_shared<Formula>(text, variables, run.parameters);
  } catch (const FormulaError& error) {
    throw InputError(fmt::format("{} is not a valid formula: {}", subject, error.what()));
  }
  const bool on_bed = mentions(text, "bed");
  return [formula, subject, &domain = run.domain, varies_in_x = on_bed || mentions(text, "x"),
          varies_in_y = on_bed || mentions(text, "y")](const CellQuadrature& where, const CellSamples& bed,
                                                       CellSamples& values) {
    for (std::size_t line = 0; line < where.lines; ++line) {
      Samples& own = values.lines[line];
      if (line > 0 && !varies_in_y) {
        own = values.lines[0];
        continue;
      }
      for (std::size_t q = 0; q < quadrature_points; ++q)
        own[q] =
            q == 0 || varies_in_x ? (*formula)(where.x[q], where.y[line], 0, bed.lines[line][q]) : own[0];
    }
    require_finite(values, where, domain, subject);
  };
}

Sampler value_sampler(const std::vector<double>& given, const DomainSettings& domain,
                      const std::string& name) {
  if (given.size() != static_cast<std::size_t>(domain.all_cells())) {
    throw InputError(fmt::format("{} needs one number per cell: it has {} and domain.cells is {}", name,
                                 given.size(), domain.cells_text()));
  }
  return
      [&given, &domain, name](const CellQuadrature& where, const CellSamples& /*bed*/, CellSamples& values) {
        for (std::size_t line = 0; line < where.lines; ++line) values.lines[line].fill(given[where.cell]);
        require_finite(values, where, domain, name);
      };
}

Sampler profile_sampler(const Profile& profile, const DomainSettings& domain, const std::string& name) {
  return [&profile, &domain, name, cells = Range(), block = std::vector<double>()](
             const CellQuadrature& where, const CellSamples& /*bed*/, CellSamples& values) mutable {
    const auto block_cells = static_cast<std::int64_t>(65536 / where.lines);
    if (where.cell >= cells.end) {
      cells = {where.cell, std::min<std::int64_t>(where.cell + block_cells, domain.all_cells())};
      block = profile_block(profile, domain, cells, name);
    }
    for (std::size_t line = 0; line < where.lines; ++line) {
      std::copy_n(&block[((where.cell - cells.first) * where.lines + line) * quadrature_points],
                  quadrature_points, values.lines[line].begin());
    }
    require_finite(values, where, domain, name);
  };
}

Sampler bed_sampler(const Case& run) {
  const EquationSettings& equation = run.equation;
  const std::string name = run.source + ": equation.bed";
  if (!equation.bed.empty()) return formula_sampler(equation.bed, run, name);
  if (!equation.bed_values.empty()) return value_sampler(equation.bed_values, run.domain, name);
  return equation.bed_file.empty() ? nullptr : bed_file_sampler(equation.bed_file, run.domain);
}

std::vector<double> cell_averages(const Sampler& sampler, const DomainSettings& domain, Range cells) {
  std::vector<double> averages;
  if (!sampler) return averages;
  averages.reserve(cells.size());
  const CellSamples no_bed{};
  CellSamples values{};
  for (std::int64_t cell = cells.first; cell < cells.end; ++cell) {
    const CellQuadrature where(domain, static_cast<int>(cell));
    sampler(where, no_bed, values);
    averages.push_back(where.average(values));
  }
  return averages;
}

}  // namespace chronoflux
