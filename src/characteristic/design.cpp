#include "characteristic/design.hpp"

namespace chronoflux {

ShockFilter Design::gentle_filter() const {
  ShockFilter gentle = filter;
  gentle.onset = 1.2;
  gentle.range = 1;
  gentle.ripple_damping = 0;
  gentle.limits_short_waves = limits_short_waves;
  return gentle;
}

double Design::relaxation_charge() const {
  return charges.item + charges.pass * static_cast<double>(samples() - 2);
}

double Design::chunk_charge() const {
  const double maps = settling_steps > 0 ? 2 : 1;
  return charges.sample * static_cast<double>(samples() - 1) + (maps - 1) * charges.link +
         maps * charges.map + charges.sums + charges.limiting + 3 * charges.pass + charges.item +
         static_cast<double>(settling_steps);
}

double Design::group_charge() const { return charges.link * static_cast<double>(group) + charges.map; }

double Design::coarse_step_charge(int taps) const {
  return charges.filter + charges.tap_block * taps / tap_block;
}

StepperSettings settings_on(const Design& design, int level) {
  StepperSettings settings = design.fine;
  settings.cells >>= level;
  settings.span = std::int64_t{1} << level;
  settings.measures_speed = level <= design.nested_grids;
  return settings;
}

int sharpening_on(const Design& design, int level) {
  if (level < design.nested_grids) return design.nested_lag * (level == 0 ? 2 : 1);
  return level == 0 ? design.sharpening_steps : design.coarse_sharpening_steps;
}

Design nested_design(const Design& design, int level) {
  if (level == 0) return design;
  Design nested = design;
  nested.fine = settings_on(design, level);
  nested.grid_share = static_cast<double>(nested.fine.cells) / design.fine.cells;
  nested.diffusion *= nested.grid_share;
  nested.chunk_steps >>= level;
  nested.lag = design.nested_lag;
  nested.settling_steps = 0;
  nested.limits_short_waves = false;
  nested.sample_every =
      static_cast<int>(std::min<std::int64_t>(design.sample_every * std::int64_t{2}, nested.chunk_steps));
  return nested;
}

int nested_iterations(const Design& design, int level) { return level == design.nested_grids ? 2 : 1; }

}  // namespace chronoflux
