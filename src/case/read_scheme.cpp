#include <fmt/format.h>

#include "case/sections.hpp"

namespace chronoflux {
namespace {

Names usable_fluxes(const EquationInfo& equation) {
  Names names;
  for (const FluxInfo& flux : equation.fluxes) {
    if (flux.refusal.empty()) names.push_back(flux.name);
  }
  return names;
}

std::string read_flux(const Setting& setting, const EquationInfo& equation) {
  const Names usable = usable_fluxes(equation);
  for (const FluxInfo& flux : equation.fluxes) {
    if (!flux.refusal.empty() && find_name(trimmed(setting.node().text), {flux.name})) {
      setting.refuse(fmt::format("{} cannot use it: {}. Its fluxes are {}", equation.name, flux.refusal,
                                 listed(usable, "and")));
    }
  }
  return usable[setting.choice(usable)];
}

void read_epsilon(const Setting& setting, Scheme& scheme) {
  const auto rule = find_name(trimmed(setting.node().text), names_of(EpsilonRule()));
  scheme.epsilon_rule = rule ? static_cast<EpsilonRule>(*rule) : EpsilonRule::absolute;
  scheme.epsilon = rule ? usual_epsilon : setting.real_above(0, R"("auto", "relative" or )");
}

void check_classic_pairing(const Section& section, const Scheme& scheme, bool has_bed) {
  const auto refuse = [&](const char* key, const char* needed) {
    section.require(key, needed)
        .refuse(
            fmt::format("the flux {} is a whole first-order scheme, which needs {}; for a higher order, use "
                        "the flux lax_friedrichs",
                        classic_flux_name, needed));
  };
  if (scheme.order != 1) refuse("reconstruction", "weno1");
  if (scheme.integrator != Integrator::euler) refuse("integrator", "euler");
  if (has_bed) {
    section.require("flux", "a flux")
        .refuse("it cannot keep a lake at rest over equation.bed; use another flux");
  }
}

}  // namespace

Scheme default_scheme(const EquationInfo& equation) {
  Scheme scheme;
  scheme.flux = usable_fluxes(equation).at(0);
  if (!equation.has_eigensystem) scheme.variables = Variables::conserved;
  return scheme;
}

Scheme read_scheme(const Setting& setting, Scheme scheme, const EquationInfo& equation, bool has_bed) {
  const Section section(setting, {"reconstruction", "weights", "epsilon", "variables", "flux", "integrator",
                                  "positivity", "precision"});
  if (const Setting* flux = section.find("flux")) scheme.flux = read_flux(*flux, equation);
  const bool classic = scheme.flux == classic_flux_name;
  if (classic) {
    scheme.order = 1;
    scheme.integrator = Integrator::euler;
  }
  if (const Setting* reconstruction = section.find("reconstruction")) {
    scheme.order = 1 + 2 * static_cast<int>(reconstruction->choice({"weno1", "weno3", "weno5", "weno7"}));
  }
  read_choice(section, "weights", scheme.weights);
  read_choice(section, "variables", scheme.variables);
  read_choice(section, "integrator", scheme.integrator);
  read_choice(section, "precision", scheme.precision);
  if (const Setting* epsilon = section.find("epsilon")) read_epsilon(*epsilon, scheme);
  if (const Setting* positivity = section.find("positivity")) scheme.positivity = positivity->flag();

  if (classic) check_classic_pairing(section, scheme, has_bed);
  if (scheme.variables == Variables::characteristic && !equation.has_eigensystem) {
    if (equation.conserved.size() > 1) {
      section.require("variables", "conserved")
          .refuse(fmt::format("{} has no eigenvectors to find them with; use conserved", equation.name));
    }
    scheme.variables = Variables::conserved;  // A scalar is its own characteristic variable.
  }
  return scheme;
}

}  // namespace chronoflux
