#include "case/time_series.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace chronoflux {
namespace {

constexpr int series_terms = TimeSeries::terms;
/// The odd ones are Chebyshev's points, which fix a polynomial. The even ones, with both ends, check it.
constexpr int series_samples = 2 * series_terms + 1;
using Polynomial = std::array<double, series_terms>;

double sample_place(int sample) {
  static const std::array<double, series_samples> places = [] {
    std::array<double, series_samples> all{};
    for (int j = 0; j < series_samples; ++j) all[j] = -std::cos(j * std::acos(-1.0) / (series_samples - 1));
    return all;
  }();
  return places[sample];
}

/// By Newton's divided differences, which give a constant exactly.
Polynomial interpolate(Polynomial values) {
  const auto node = [](int j) { return sample_place(2 * j + 1); };
  for (int order = 1; order < series_terms; ++order) {
    for (int j = series_terms - 1; j >= order; --j)
      values[j] = (values[j] - values[j - 1]) / (node(j) - node(j - order));
  }
  for (int j = series_terms - 2; j >= 0; --j) {
    for (int power = j; power < series_terms - 1; ++power) values[power] -= node(j) * values[power + 1];
  }
  return values;
}

class SeriesFitter {
 public:
  SeriesFitter(const std::function<void(double, double*)>& functions, int count, double duration)
      : functions_(functions),
        count_(count),
        shortest_(0x1p-44 * duration),
        samples_(series_samples, std::vector<double>(count)) {
    fitted_.series.functions = count;
  }

  void sample(double start, double end) {
    for (int j = 0; j < series_samples; ++j) {
      // A jump at the end belongs to the next piece.
      functions_(std::min(start + (end - start) * (1 + sample_place(j)) / 2, std::nextafter(end, start)),
                 samples_[j].data());
      auto& extremes = fitted_.extremes;
      if (extremes.empty()) extremes.assign(std::size_t{2} * count_, samples_[j]);
      for (int k = 0; k < count_; ++k) {
        if (samples_[j][k] < extremes[k][k]) extremes[k] = samples_[j];
        if (samples_[j][k] > extremes[count_ + k][k]) extremes[count_ + k] = samples_[j];
      }
    }
  }

  bool add_pieces(double start, double end) {
    if (fitted_.series.pieces() == most_series_pieces) return false;
    sample(start, end);
    // A piece that is level holds past its end, so the same level needs no other.
    const bool is_level = std::all_of(samples_.begin(), samples_.end(),
                                      [&](const auto& values) { return values == samples_[0]; });
    if (is_level && samples_[0] == last_level_) return true;
    std::vector<double>& entries = fitted_.series.entries;
    const std::size_t size = entries.size();
    entries.insert(entries.end(), {start, 2 / (end - start)});
    bool fits = true;
    for (int k = 0; k < count_; ++k) {
      Polynomial values{};
      for (int j = 0; j < series_terms; ++j) values[j] = samples_[2 * j + 1][k];
      // A polynomial would overshoot the jump that so short a piece holds.
      const Polynomial polynomial =
          end - start > shortest_ ? interpolate(values) : Polynomial{samples_[0][k]};
      fits = fits && (end - start <= shortest_ || matches(polynomial, k));
      entries.insert(entries.end(), polynomial.begin(), polynomial.end());
    }
    if (fits) {
      last_level_ = is_level ? samples_[0] : std::vector<double>();
      return true;
    }
    entries.resize(size);
    const double middle = start + (end - start) / 2;
    return add_pieces(start, middle) && add_pieces(middle, end);
  }

  FittedSeries take() { return std::move(fitted_); }

 private:
  bool matches(const Polynomial& polynomial, int k) const {
    const double lowest = fitted_.extremes[k][k];
    const double highest = fitted_.extremes[count_ + k][k];
    const double tolerance = 1e-9 * (highest - lowest) + 1e-13 * std::max(-lowest, highest);
    for (int j = 0; j < series_samples; j += 2) {
      double sum = 0;
      for (int power = series_terms - 1; power >= 0; --power) sum = sum * sample_place(j) + polynomial[power];
      if (std::abs(sum - samples_[j][k]) > tolerance) return false;
    }
    return true;
  }

  const std::function<void(double, double*)>& functions_;
  int count_;
  double shortest_;
  std::vector<std::vector<double>> samples_;
  std::vector<double> last_level_;
  FittedSeries fitted_;
};

}  // namespace

std::optional<FittedSeries> fit_series(const std::function<void(double time, double* values)>& functions,
                                       int count, const std::vector<double>& knots) {
  SeriesFitter fitter(functions, count, knots.back() - knots.front());
  // The tolerance needs the ranges.
  for (std::size_t k = 1; k < knots.size(); ++k) fitter.sample(knots[k - 1], knots[k]);
  for (std::size_t k = 1; k < knots.size(); ++k) {
    if (!fitter.add_pieces(knots[k - 1], knots[k])) return std::nullopt;
  }
  return fitter.take();
}

}  // namespace chronoflux
