#pragma once

#include <string>

#include "case/catalog.hpp"

namespace chronoflux::testing {

/// Stand-ins for the built-in laws, so that the readers are tested without kernels, and "plain", a system
/// with no eigenvectors.
inline Catalog small_catalog() {
  const auto fluxes = [](const std::string& no_roe, const std::string& no_hllc) {
    return std::vector<FluxInfo>{
        {"roe", no_roe}, {"lax_friedrichs", ""}, {"classic_lax_friedrichs", ""}, {"hllc", no_hllc}};
  };
  const std::string no_contact = "it has no contact wave";
  const EquationInfo burgers{"burgers", {"u"}, {"u"}, {}, fluxes("", no_contact), true, false, false, {}, {}};
  const EquationInfo plain{"plain", {"a", "A"}, {"a", "A"}, {}, fluxes("no eigenvectors", no_contact),
                           false,   false,      false,      {}, {}};

  EquationInfo water{"shallow_water",
                     {"h", "hu"},
                     {"h", "u"},
                     {{"g", 9.81, 0}},
                     fluxes("", no_contact),
                     true,
                     true,
                     true,
                     {},
                     {}};
  water.to_conserved = [](const Parameters&, const double* w, double* u) {
    u[0] = w[0];
    u[1] = w[0] * w[1];
  };
  water.defect = [](const Parameters&, const double* u) { return u[0] < 0 ? "the depth is negative" : ""; };

  EquationInfo euler{"euler",
                     {"rho", "rho_u", "E"},
                     {"rho", "u", "p"},
                     {{"gamma", 1.4, 1}},
                     fluxes("", ""),
                     true,
                     true,
                     false,
                     {},
                     {}};
  euler.to_conserved = [](const Parameters& parameters, const double* w, double* u) {
    u[0] = w[0];
    u[1] = w[0] * w[1];
    u[2] = w[2] / (parameters.at("gamma") - 1) + w[0] * w[1] * w[1] / 2;
  };
  euler.defect = [](const Parameters&, const double* u) {
    return 2 * u[2] * u[0] <= u[1] * u[1] ? "the pressure is not positive" : "";
  };
  return {{burgers, water, euler, plain}, {"rediscretize", "matched1"}};
}

}  // namespace chronoflux::testing
