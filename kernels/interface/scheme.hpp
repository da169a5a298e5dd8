#pragma once

#include <string>

namespace chronoflux {

enum class Boundary { periodic, outflow, wall, inflow };
enum class Weights { js, z };
enum class Variables { characteristic, conserved };
enum class Integrator { euler, ssprk2, ssprk3 };

inline constexpr const char* classic_flux_name = "classic_lax_friedrichs";

/// How one time step is discretised.
struct Scheme {
  int order = 5;  ///< Of the WENO reconstruction: 1, 3, 5 or 7.
  Weights weights = Weights::js;
  double epsilon = 1e-6;
  Variables variables = Variables::characteristic;
  std::string flux = "roe";
  Integrator integrator = Integrator::ssprk3;
  bool positivity = true;
};

/// Outside this range the products of WENO weights leave the range of a double.
inline constexpr double smallest_epsilon = 1e-40;
inline constexpr double largest_epsilon = 1e20;

}  // namespace chronoflux
