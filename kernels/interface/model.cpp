#include "kernels/interface/model.hpp"

#include <algorithm>

namespace chronoflux {

std::vector<double> average_onto(const std::vector<double>& state, int components, int cells) {
  const auto from_cells = static_cast<std::int64_t>(state.size()) / components;
  if (from_cells == cells || state.empty()) return state;
  std::vector<double> averages;
  averages.reserve(static_cast<std::size_t>(components) * cells);
  for (std::int64_t k = 0; k < components; ++k) {
    for (std::int64_t begin = 0; begin < cells * from_cells; begin += from_cells) {
      const std::int64_t end = begin + from_cells;
      double sum = 0;
      for (std::int64_t j = begin / cells; j * cells < end; ++j) {
        const std::int64_t overlap = std::min(end, (j + 1) * cells) - std::max(begin, j * cells);
        sum += static_cast<double>(overlap) * state[k * from_cells + j];
      }
      averages.push_back(sum / static_cast<double>(from_cells));
    }
  }
  return averages;
}

}  // namespace chronoflux
