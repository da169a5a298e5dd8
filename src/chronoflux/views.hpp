#pragma once

// Public header: for a program that keeps its states in Kokkos Views. The file that includes it needs the
// device compiler. See docs/library.md.

#include <Kokkos_Core.hpp>
#include <string>

#include "chronoflux/chronoflux.hpp"
#include "kernels/support/launch.hpp"

namespace chronoflux {

/// As `parse_case`, for a case whose initial state comes as a View. It needs no "initial" section.
inline Case parse_view_case(const std::string& text, const std::vector<std::string>& overrides = {}) {
  Catalog names = catalog();
  names.needs_initial = false;
  return parse_case(text, "case", std::filesystem::current_path(), overrides, names);
}

/// Solves from `initial` on an execution space instance, and leaves the final state in `final` and not in the
/// result. Both are shaped (variable, cell), with a plane's x varying fastest. They hold doubles or floats in
/// any layout, and may be one View. Work that is queued on the instance may still be writing `initial`. If
/// the run fails, `final` stays as it is.
template <class InitialView, class FinalView>
Result solve(const Kokkos::DefaultExecutionSpace& instance, const Case& run, const InitialView& initial,
             const FinalView& final, const SolveOptions& options = {}) {
  static_assert(static_cast<int>(InitialView::rank) == 2 && static_cast<int>(FinalView::rank) == 2,
                "chronoflux: a state is a View shaped (variable, cell)");
  static_assert(Kokkos::SpaceAccessibility<Execution, typename InitialView::memory_space>::accessible &&
                    Kokkos::SpaceAccessibility<Execution, typename FinalView::memory_space>::accessible,
                "chronoflux: the Views must be in memory that the execution space can reach");
  const Extents extents{1, static_cast<int>(equation_of(run).info.conserved.size()), run.domain.all_cells()};
  const auto require_shape = [&](const char* name, std::size_t variables, std::size_t cells) {
    if (variables == static_cast<std::size_t>(extents.variables) &&
        cells == static_cast<std::size_t>(extents.cells))
      return;
    throw InputError(run.source + ": the " + name + " View is shaped (" + std::to_string(variables) + ", " +
                     std::to_string(cells) + "), but the case has " + std::to_string(extents.variables) +
                     " variables and " + std::to_string(extents.cells) + " cells");
  };
  require_shape("initial", initial.extent(0), initial.extent(1));
  require_shape("final", final.extent(0), final.extent(1));

  const Space space(std::make_shared<const Space::Instance>(Space::Instance{instance}));
  const auto turn = space.take_turn();
  const RowArray state(space, "views::state", extents);
  const DeviceView<double**> own(reinterpret_cast<double*>(state.address), extents.variables, extents.cells);
  Kokkos::deep_copy(instance, own, initial);
  Result result = solve_on_device(run, {space, state, state}, options);
  if (result.succeeded()) Kokkos::deep_copy(instance, final, own);
  instance.fence();
  return result;
}

}  // namespace chronoflux
