#include "tests/support/units.hpp"

#include <fmt/format.h>

#include <cmath>

namespace chronoflux::runs {

Settings in_units(const std::string& equation, const std::vector<std::string>& primitive, double end,
                  const Scales& scales) {
  const auto formula = [&](int k, double unit) {
    std::string text = primitive.at(k);
    for (auto at = text.find('X'); at != std::string::npos; at = text.find('X'))
      text.replace(at, 1, fmt::format("(x/{})", scales.length));
    return fmt::format("{}*({})", unit, text);
  };
  const double speed = scales.speed();
  Settings settings{fmt::format("domain.x=[0,{}]", scales.length),
                    fmt::format("time.end={}", end * scales.time), "time.cfl=0.8"};
  if (equation == "burgers") return settings + Settings{"initial.u=" + formula(0, speed)};
  if (equation == "advection")
    return settings +
           Settings{"initial.u=" + formula(0, scales.amount), fmt::format("equation.speed={}", speed)};
  settings.push_back("initial.u=" + formula(1, speed));
  if (equation == "euler") {
    return settings + Settings{"initial.rho=" + formula(0, scales.amount),
                               "initial.p=" + formula(2, scales.amount * speed * speed)};
  }
  if (primitive.size() > 2) settings.push_back("equation.bed=" + formula(2, scales.amount));
  return settings + Settings{"initial.h=" + formula(0, scales.amount),
                             fmt::format("equation.g={}", speed * speed / scales.amount)};
}

std::vector<double> without_units(const std::string& equation, const Result& result, const Scales& scales) {
  std::vector<double> state = result.final_state;
  for (std::size_t i = 0; i < state.size(); ++i) {
    const std::size_t k = i / result.x.size();
    state[i] /= equation == "burgers" ? scales.speed() : scales.amount * std::pow(scales.speed(), k);
  }
  return state;
}

}  // namespace chronoflux::runs
