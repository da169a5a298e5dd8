#include <gtest/gtest.h>

#include <cmath>
#include <complex>
#include <numeric>
#include <random>

#include "characteristic/correction.hpp"
#include "characteristic/weight_table.hpp"
#include "kernels/characteristic/regrid.hpp"
#include "kernels/interface/row_operations.hpp"
#include "tests/support/runs.hpp"

namespace chronoflux {
namespace {

Design design_for(int order, Dissipation dissipation = Dissipation::own_speed) {
  Design design;
  design.fine.scheme.order = order;
  design.dissipation = dissipation;
  design.fine_cfl = 0.8;
  return design;
}

std::vector<double> noise(std::int64_t count) {
  std::mt19937 random(7);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  std::vector<double> values(count);
  for (double& value : values) value = std::uniform_real_distribution<>(-1, 1)(random);
  return values;
}

TEST(WeightTable, HasTheReferenceRow) {
  const Design design = design_for(5);
  TableShape shape = table_shape(design, 16);
  shape.taps = 12;
  const std::vector<double> table = download(Space(), weight_table(Space(), design, shape));
  const int first = ((shape.bins / 2 - 11) * (table_fractions + 1) + 4) * shape.taps;
  EXPECT_LT(runs::largest_difference({table.begin() + first, table.begin() + first + 4},
                                     {0.01969333, -0.04736551, -0.02889553, 0.04529841}),
            1e-8);
}

TEST(WeightTable, MovesLinesExactlyAndAmplifiesNoWave) {
  for (const Design& design :
       {design_for(1), design_for(3, Dissipation::local_fastest), design_for(5), design_for(7)}) {
    for (const int steps : {1, 60, 420}) {
      const TableShape shape = table_shape(design, steps);
      const std::vector<double> table = download(Space(), weight_table(Space(), design, shape));
      ASSERT_EQ(static_cast<std::int64_t>(table.size()), shape.size());
      for (std::int64_t row = 0; row < shape.size() / shape.taps; row += 29) {
        // The taps are chosen for waves up to the fine CFL number.
        const auto bin =
            static_cast<int>(std::abs(row / (table_fractions + 1) % shape.bins - shape.bins / 2));
        const int shift = bin + std::max(0, bin - exact_shifts) * (shape.bin_width - 1);
        if (shift + 1 > design.fine_cfl * steps + 0.5) continue;
        const auto symbol = [&](double angle) {
          std::complex<double> sum = 0;
          for (int tap = 0, offset = 1 - shape.taps / 2; tap < shape.taps; ++tap, ++offset) {
            sum += table[row * shape.taps + tap] * std::polar(1.0, offset * angle);
          }
          return sum;
        };
        SCOPED_TRACE(::testing::Message() << design.fine.scheme.order << ' ' << steps << ' ' << row);
        ASSERT_NEAR(symbol(0).real(), 1, 1e-9);
        ASSERT_NEAR(symbol(1e-6).imag() * 1e6, static_cast<double>(row % 17) / 16, 1e-6);
        for (const double angle : {0.1, 0.3, 0.6, 1.2, 2.0, 3.1}) {
          ASSERT_LT(std::abs(symbol(angle)), 1.02) << angle;
        }
      }
    }
  }
}

std::vector<double> regridded(const std::vector<double>& state, int cells, Boundary ends) {
  const Space space;
  const RowArray from = upload_row(space, "from", state);
  const RowArray to(space, "to", {2, 1, cells});
  const auto smoothness = upload_items<Smoothness>(space, "smoothness", {{1e-6, 1}});
  Regrid regrid;
  regrid.from = from;
  regrid.periodic = ends == Boundary::periodic;
  regrid.flat = to.item(0);
  regrid.detail = to.item(1);
  regrid.smoothness = smoothness;
  regrid_rows(space, regrid);
  combine_rows(space, regrid.flat, 1, regrid.detail, 1);
  return download(space, regrid.flat);
}

TEST(Regrid, ConservesAndKeepsParabolasBetweenAnyTwoGrids) {
  const auto mean = [](const std::vector<double>& v) {
    return std::accumulate(v.begin(), v.end(), 0.0) / static_cast<double>(v.size());
  };
  const auto parabola = [](int cells) {
    std::vector<double> averages(cells);
    for (int i = 0; i < cells; ++i) averages[i] = (std::pow(i + 1, 3) - std::pow(i, 3)) / (cells * cells);
    return averages;
  };
  for (const auto& [from, to] : {std::pair{32, 64}, {25, 51}, {48, 97}, {97, 48}, {31, 200}}) {
    EXPECT_NEAR(mean(regridded(noise(from), to, Boundary::periodic)), mean(noise(from)), 1e-14);
    const std::vector<double> found = regridded(parabola(from), to, Boundary::outflow);
    for (int i = to / 4; i < 3 * to / 4; ++i) EXPECT_NEAR(found[i], parabola(to)[i], 1e-13);
  }
}

/// What a map whose waves all come from `shift` cells away does to the same cell errors in each variable.
std::vector<double> carried(const Line& line, const std::vector<double>& errors, int shift,
                            double wall_sign) {
  const int d = line.components;
  const std::int64_t pitch = face_pitch(line);
  // A map of no steps has no dissipation, so these stand in for one that only moves.
  const Space space;
  const TableShape shape = table_shape(design_for(5), 0);
  const MapArray array(space, line, shape, weight_table(space, design_for(5), shape), 1);
  Maps maps = array.maps();
  maps.shape.farthest = std::abs(shift);
  std::vector<int> places(place_rows * d * pitch,
                          maps.shape.bins / 2 * (table_fractions + 1) * maps.shape.taps);
  std::vector<float> bases(std::int64_t{2} * d * d * pitch, 0);
  std::vector<double> repeated;
  for (std::int64_t k = 0; k < d; ++k) {
    std::iota(&places[place_rows * k * pitch], &places[(place_rows * k + 1) * pitch],
              shift + 1 - maps.shape.taps / 2);
    for (const std::int64_t matrix : {0, d * d}) std::fill_n(&bases[(matrix + k * d + k) * pitch], pitch, 1);
    repeated.insert(repeated.end(), errors.begin(), errors.end());
  }
  upload(space, maps.places, places);
  upload(space, maps.factors, std::vector<float>(factor_rows * d * pitch, 0));
  if (d > 1) upload(space, maps.bases, bases);

  const Transport transport(space, line, std::vector<double>(d, wall_sign), std::abs(shift) + tap_block, 1);
  const RowArray cells = upload_row(space, "cells", repeated, d);
  const RowArray zeros = upload_row(space, "zeros", std::vector<double>(repeated.size(), 0.0), d);
  const RowArray sums(space, "sums", face_extents(line, 1));
  sum_differences(space, sums, cells, zeros);
  transport.carry(cells, maps, sums);
  return download(space, cells.variable(d - 1));
}

TEST(CoarseStep, ContinuesTheErrorPastEachKindOfEnd) {
  constexpr int cells = 11;
  constexpr double wall_sign = -1;
  const std::vector<double> errors = noise(cells);
  const auto expected = [&](const Line& line, int i) {
    double sign = 1;
    while (i < 0 || i >= cells) {
      const Boundary end = i < 0 ? line.left : line.right;
      if (end == Boundary::inflow) return 0.0;
      if (end == Boundary::outflow) i = std::clamp(i, 0, cells - 1);
      if (end == Boundary::periodic) i += i < 0 ? cells : -cells;
      if (end != Boundary::wall) continue;
      i = (i < 0 ? -1 : 2 * cells - 1) - i;
      sign *= wall_sign;
    }
    return sign * errors[i];
  };
  using B = Boundary;
  for (const int components : {1, 2, 3, 5}) {
    for (const auto& [left, right] : {std::pair{B::periodic, B::periodic},
                                      {B::wall, B::wall},
                                      {B::outflow, B::wall},
                                      {B::wall, B::inflow},
                                      {B::inflow, B::outflow}}) {
      const Line line{components, cells, left, right};
      for (const int shift : {-30, -4, 3, 27}) {
        const std::vector<double> found = carried(line, errors, shift, wall_sign);
        for (int i = 0; i < cells; ++i) {
          ASSERT_NEAR(found[i], expected(line, i + shift), 1e-7) << components << ' ' << shift << ' ' << i;
        }
      }
    }
  }
}

}  // namespace
}  // namespace chronoflux
