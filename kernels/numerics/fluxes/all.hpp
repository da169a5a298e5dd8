#pragma once

#include <vector>

#include "kernels/interface/equation_info.hpp"
#include "kernels/numerics/fluxes/hll.hpp"
#include "kernels/numerics/fluxes/hllc.hpp"
#include "kernels/numerics/fluxes/lax_friedrichs.hpp"
#include "kernels/numerics/fluxes/roe.hpp"

namespace chronoflux {

template <class... Each>
struct FluxList {
  template <class Law>
  static std::vector<FluxInfo> describe() {
    const auto text = [](const char* refusal) { return refusal != nullptr ? refusal : ""; };
    return {{Each::name, text(Each::template refusal<Law>()), Each::dissipation}...};
  }

  static int index_of(const std::string& name) {
    int index = 0;
    for (const char* known : {Each::name...}) {
      if (name == known) return index;
      ++index;
    }
    throw std::invalid_argument("there is no flux named " + name);
  }

  static Dissipation dissipation(int index) {
    constexpr Dissipation kinds[] = {Each::dissipation...};
    return kinds[index];
  }
};

/// The first that a law can use is its default.
using Fluxes = FluxList<DampedRoeFlux, RoeFlux, LaxFriedrichsFlux, ClassicLaxFriedrichsFlux, RusanovFlux,
                        HllFlux, HllcFlux>;

template <class Each, class Law>
inline constexpr bool suits = Each::template refusal<Law>() == nullptr;

}  // namespace chronoflux
