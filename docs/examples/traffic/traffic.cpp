// A conservation law of one's own: cars on a road, by Lighthill, Whitham and Richards.

#include <chronoflux/law.hpp>
#include <cmath>
#include <cstdio>
#include <exception>

using chronoflux::State;

struct Traffic {
  static constexpr int components = 1;

  double top_speed;

  explicit Traffic(const chronoflux::Parameters& parameters) : top_speed(parameters.at("top_speed")) {}

  KOKKOS_INLINE_FUNCTION State<1> flux(const State<1>& cars) const {
    return {{top_speed * cars[0] * (1 - cars[0])}};
  }

  KOKKOS_INLINE_FUNCTION double max_speed(const State<1>& cars) const {
    return chronoflux::math::fabs(wave_speed(cars));
  }

  // Optional. It brings Roe's flux and the characteristic coarse operator.
  KOKKOS_INLINE_FUNCTION chronoflux::Eigensystem<1> eigensystem(const State<1>& cars) const {
    return chronoflux::scalar_eigensystem(wave_speed(cars));
  }

  KOKKOS_INLINE_FUNCTION double wave_speed(const State<1>& cars) const {
    return top_speed * (1 - 2 * cars[0]);
  }
};

constexpr const char* green_light = R"({
  "equation": {"name": "traffic", "top_speed": 1},
  "domain":   {"x": [-1, 1], "cells": 400, "boundary": "outflow"},
  "time":     {"end": 0.8},
  "initial":  {"cars": "x < 0 ? 1 : 0"},
  "solver":   {"method": "mgrit", "fallback": true}
})";

int main() try {
  const std::string mistake = chronoflux::check_law(Traffic({{"top_speed", 1.0}}), {{0.3}});
  if (!mistake.empty()) throw std::logic_error(mistake);

  chronoflux::register_law<Traffic>({"traffic", {"cars"}, {{"top_speed", 1, 0}}});
  const chronoflux::Result result = chronoflux::solve(chronoflux::parse_case(green_light));
  if (!result.succeeded()) throw std::runtime_error(result.message);

  // The queue dissolves in a fan.
  double error = 0;
  for (std::size_t i = 0; i < result.x.size(); ++i) {
    const double exact = std::fmin(1, std::fmax(0, 0.5 - 0.5 * result.x[i] / 0.8));
    error += std::fabs(result.final_state[i] - exact) / static_cast<double>(result.x.size());
  }
  std::printf("%s after %d iterations, with a mean error of %.1e\n", chronoflux::status_name(result.status),
              result.iterations, error);
  return error < 2e-3 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
