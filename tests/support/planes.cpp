#include "tests/support/runs.hpp"

namespace chronoflux::runs {

std::vector<std::pair<std::string, Settings>> plane_problems() {
  const Settings plane{"domain.cells=[13, 26]", "domain.y=[-1, 0.5]", R"(time={"end": 0.02})",
                       "output.frames=3"};
  const std::vector<std::pair<std::string, Settings>> own{
      {"euler",
       {R"(initial={"rho": "x + y < 0.1 ? 1 : 1e-3", "u": 0.3, "v": -1, "p": "x + y < 0.1 ? 1 : 1e-6"})"}},
      {"euler",
       {R"(initial={"rho": "1 + x*y/2", "u": 0, "v": "x/4", "p": 1})", "equation.gravity=[0.5, -1]",
        "scheme.flux=lax_friedrichs",
        R"(domain.boundary={"left": "wall", "right": "inflow", "bottom": {"rho": 1, "v": "x*t"}, "top": {"p": 0.9}})"}},
      {"shallow_water",
       {"equation.bed=0.1*x - 0.05*y + 0.05*(y > 0)", "equation.manning=0.03 + x/50",
        R"(equation.source={"h": "x/100", "hv": 0.01})",
        R"json(initial={"h": "max(0, 0.1 - bed)", "u": 0.1, "v": -0.2})json",
        R"(domain.boundary={"left": {"hu": 0.01, "hv": "y/100"}, "right": "outflow", "bottom": "outflow", "top": "wall"})"}},
      {"burgers",
       {"initial.u=sin(2*pi*x) + y", "equation.viscosity=0.01", "scheme.reconstruction=weno7",
        R"(domain.boundary={"left": "periodic", "right": "periodic", "bottom": {"u": "x + t"}, "top": "outflow"})"}},
      {"advection",
       {"initial.u=(x > 0.5) + y", "equation.speed=[-1, 3]", "scheme.integrator=ssprk2",
        "scheme.reconstruction=weno3"}},
      {"shallow_water", {R"(initial={"h": "x + y < 0.1 ? 0.2 : 0.05", "u": 0.1, "v": -0.2})"}}};
  std::vector<std::pair<std::string, Settings>> all;
  all.reserve(own.size());
  for (const auto& [equation, settings] : own) all.emplace_back(equation, plane + settings);
  return all;
}

}  // namespace chronoflux::runs
