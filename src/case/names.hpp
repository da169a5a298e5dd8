#pragma once

#include <cstddef>
#include <string>

#include "case/case.hpp"
#include "case/text.hpp"

// How a case spells each enumeration, in the order of its enumerators.

namespace chronoflux {

/// A driven end is spelt as what it imposes.
inline Names names_of(Boundary /*any*/) { return {"periodic", "outflow", "wall", "inflow"}; }
inline Names names_of(Geometry /*any*/) { return {"planar", "cylindrical", "spherical"}; }
inline Names names_of(FrictionLaw /*any*/) { return {"manning", "darcy_weisbach"}; }
inline Names names_of(Weights /*any*/) { return {"js", "z"}; }
inline Names names_of(Variables /*any*/) { return {"characteristic", "conserved"}; }
inline Names names_of(Integrator /*any*/) { return {"euler", "ssprk2", "ssprk3"}; }
/// An absolute ε is spelt as its number.
inline Names names_of(EpsilonRule /*any*/) { return {"auto", "relative"}; }
inline Names names_of(Precision /*any*/) { return {"double", "single"}; }
inline Names names_of(Method /*any*/) { return {"auto", "mgrit", "sequential"}; }
inline Names names_of(Cycle /*any*/) { return {"V", "F"}; }
inline Names names_of(Relaxation /*any*/) { return {"F", "FCF", "FCFCF"}; }
inline Names names_of(Restriction /*any*/) { return {"propagated", "injection"}; }
inline Names names_of(InitialGuess /*any*/) {
  return {"auto", "coarse", "constant", "cascade", "sequential"};
}

template <class Enum>
std::string spelling(Enum value) {
  return names_of(value).at(static_cast<std::size_t>(value));
}

inline std::string reconstruction_name(int order) { return "weno" + std::to_string(order); }

/// The scheme in a few words.
inline std::string describe(const Scheme& scheme) {
  return reconstruction_name(scheme.order) + (scheme.weights == Weights::z ? "-z" : "") + " + " +
         scheme.flux + " + " + spelling(scheme.integrator) +
         (scheme.precision == Precision::fp32 ? ", in single precision" : "");
}

}  // namespace chronoflux
