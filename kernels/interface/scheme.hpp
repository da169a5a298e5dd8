#pragma once

#include <string>

namespace chronoflux {

enum class Boundary { periodic, outflow, wall, inflow, driven };
/// Each value is the power of the radius with which areas grow.
enum class Geometry { planar, cylindrical, spherical };
enum class FrictionLaw { manning, darcy_weisbach };
enum class Weights { js, z };
enum class Variables { characteristic, conserved };
enum class Integrator { euler, ssprk2, ssprk3 };
/// `relative` multiplies WENO's ε by the square of the data's own scale; `automatic` does unless that is
/// near 1.
enum class EpsilonRule { automatic, relative, absolute };

enum class Precision { fp64, fp32 };

constexpr int bytes_of(Precision precision) { return precision == Precision::fp32 ? 4 : 8; }
/// The gap between 1 and the next number.
constexpr double last_place(Precision precision) { return precision == Precision::fp32 ? 0x1p-23 : 0x1p-52; }

inline constexpr double usual_epsilon = 1e-6;
inline constexpr const char* damped_roe_name = "damped_roe";
inline constexpr const char* classic_flux_name = "classic_lax_friedrichs";

/// How one time step is discretised.
struct Scheme {
  int order = 5;  ///< Of the WENO reconstruction: 1, 3, 5 or 7.
  Weights weights = Weights::js;
  double epsilon = usual_epsilon;
  Variables variables = Variables::characteristic;
  std::string flux = "roe";
  Integrator integrator = Integrator::ssprk3;
  bool positivity = true;
  EpsilonRule epsilon_rule = EpsilonRule::automatic;
  Precision precision = Precision::fp64;

  /// A program that sets `epsilon` alone means that very number.
  EpsilonRule rule_in_force() const {
    return epsilon == usual_epsilon ? epsilon_rule : EpsilonRule::absolute;
  }
};

}  // namespace chronoflux
