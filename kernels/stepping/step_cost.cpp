#include "kernels/stepping/step_cost.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/numerics/fluxes/all.hpp"
#include "kernels/plane/block_layout.hpp"
#include "kernels/stepping/limiter.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {
namespace {

StepWork work_of(const StepMethod& method, int cells, int components, const StepKernelFacts& kernel) {
  // For each variable, order and stage; rounded from the counts of perf/kernel_limits.py.
  const double operations = components > 1 ? 20 : 10;
  StepWork work;
  work.cells = cells;
  work.stages = method.stages;
  work.operations = operations * method.stages * components * std::max(2, method.order);
  work.ghosts = method.ghosts;
  work.shortest_tile = most_ghosts;
  // A speed shared by the whole level, or a stencil as wide as the span, leaves tiles nothing to do alone.
  if (Fluxes::dissipation(method.flux) == Dissipation::level_fastest || method.matching != Matching::none)
    return work;
  work.reach =
      method.stages * (method.ghosts + (method.positivity && kernel.has_limiter ? limiter_reach : 0));
  // A term's own stencil, such as a bed's, may be wider than the scheme's.
  work.spare_halo = kernel.has_terms ? most_ghosts : 0;
  return work;
}

/// The cycles are rounded from perf/stepping. Only their ratios matter.
Hardware cpu_hardware(const Space& space, int value_bytes, int rows) {
  // With room to spare in the second-level cache.
  constexpr int cache_bytes = 512 * 1024;
  Hardware cpu;
  const int threads = team_slots(space);
  cpu.units = threads;
  cpu.vector_cells = host_vector_width > 1 ? host_vector_width * 8 / value_bytes : 1;
  cpu.longest_tile = std::max(1024, cache_bytes / value_bytes / rows);
  cpu.resident_cells = cpu.longest_tile;
  // Threads take longer to gather the more there are.
  cpu.launch_cycles = threads > 1 ? 10000 + 200 * threads : 1000;
  cpu.round_cycles = teams_can_meet(space) ? 500 * (1 + std::log2(threads)) : cpu.launch_cycles;
  cpu.stage_cycles = 200;
  cpu.issue_cycles = cpu.lone_cycles = 1.5;
  return cpu;
}

/// What the device does not report is of the size that recent cards have in common: a launch of two to three
/// microseconds, 128 fp32 lanes to a multiprocessor, and four cycles to a dependent result.
Hardware gpu_hardware(const GpuProperties& device, int value_bytes, int rows, int resident_warps) {
  constexpr double fp32_lanes = 128;
  const std::int64_t cell_bytes = std::int64_t{value_bytes} * rows;
  Hardware card;
  card.units = device.multiprocessors;
  card.vector_cells = device.warp_size;
  card.team_vectors = largest_team / device.warp_size;
  card.resident_vectors = resident_warps;
  card.resident_cells = device.scratch_bytes_per_multiprocessor / cell_bytes;
  card.longest_tile = static_cast<int>(scratch_capacity() / cell_bytes) - row_entries(0, value_bytes);
  card.launch_cycles = card.round_cycles = 4500;
  card.stage_cycles = 500;
  const int slowdown = value_bytes == sizeof(double) ? device.fp64_slowdown : 1;
  card.issue_cycles = std::max(1.0, slowdown * device.warp_size / fp32_lanes);
  card.lone_cycles = std::max(4.0, 1.5 * card.issue_cycles);
  return card;
}

}  // namespace

ShapeChooser shape_chooser(const Model& model, const StepperSettings& settings) {
  const StepKernelFacts kernel = model.step_kernel();
  const int bytes = bytes_of(model.space().precision());
  return {work_of(step_method(settings), settings.cells, model.problem().components, kernel),
          on_host ? cpu_hardware(model.space(), bytes, kernel.rows)
                  : gpu_hardware(gpu(), bytes, kernel.rows, kernel.resident_warps),
          settings.most_items, launch_overrides().tile_cells};
}

int row_entries(int tile_cells, int value_bytes) {
  const int entries = tile_cells + row_lead(value_bytes) + row_trail(value_bytes);
  if (host_vector_width == 1) return entries;
  // Rows start on cache lines, but at different places in a page: rows that share their low address bits
  // compete for the same cache sets and stall each other's loads.
  const int line = 64 / value_bytes;
  return line * (((entries + line - 1) / line) | 1);
}

double Model::concurrency(const StepperSettings& settings, std::int64_t items) const {
  if (problem_.plane) return BlockLayout(*this, settings).concurrency(items);
  return shape_chooser(*this, settings).concurrency(items);
}

}  // namespace chronoflux
