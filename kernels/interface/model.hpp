#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "kernels/interface/problem.hpp"
#include "kernels/interface/space.hpp"
#include "kernels/interface/stepper.hpp"

namespace chronoflux {

struct Inspection {
  /// For a scalar law this bounds the whole range of values, and so all later times. In a plane it is the
  /// joint speed.
  double fastest_wave = 0;
  int first_bad_cell = -1;  ///< That is not finite or not physical; -1 if there is none.
  double fastest_along_axis = 0;
};

/// The kernels that look at a time level of each of several problems, which have one law and as many cells.
/// Item n of the states belongs to problem n. All of them wait. In a plane, the first two are
/// collective among its peers.
class Census {
 public:
  virtual ~Census() = default;
  /// On any grid that is no finer than the problems'.
  virtual std::vector<Inspection> inspect(Rows states) const = 0;
  /// Moves states from the edge of what is physical, such as a vacuum, just inside it. True where any moved.
  virtual std::vector<bool> admit(Rows states) const = 0;
  /// Only in doubles. The states are single lines along an axis, turned to face it.
  virtual std::vector<Survey> survey(Rows states, int axis) const = 0;
  std::vector<Survey> survey(Rows states) const { return survey(states, 0); }
};

/// What the shape of a stepper's launches depends on.
struct StepKernelFacts {
  int rows = 0;  ///< Of a team's workspace.
  int profile_rows = 0;
  bool has_terms = false;
  bool has_limiter = false;
  int resident_warps = 0;  ///< That one multiprocessor of a GPU has registers for.
};

/// The kernels of one problem in one space, with the types of its law and its numbers erased.
class Model {
 public:
  Model(Problem problem, Space space) : problem_(std::move(problem)), space_(std::move(space)) {}
  virtual ~Model() = default;

  const Problem& problem() const { return problem_; }
  const Space& space() const { return space_; }
  /// Of the thickest band, so that all ranks come to the same plans.
  std::int64_t level_bytes() const {
    const BandedGrid grid = problem_.grid();
    const std::int64_t lines = (grid.ny - 1) / problem_.peers().size() + 1;
    return lines * grid.nx * problem_.components * bytes_of(space_.precision());
  }

  /// The stepper's member 0 is this problem. `others` have its law, cells and kinds of ends, and the same
  /// terms.
  virtual std::unique_ptr<Stepper> make_stepper(const StepperSettings& settings,
                                                const std::vector<Problem>& others) const = 0;
  std::unique_ptr<Stepper> make_stepper(const StepperSettings& settings) const {
    return make_stepper(settings, {});
  }
  /// What that allocates.
  std::int64_t stepper_bytes(const StepperSettings& settings) const;
  /// A forecast of how many times quicker a batch of so many items advances than on one team.
  double concurrency(const StepperSettings& settings, std::int64_t items) const;
  virtual StepKernelFacts step_kernel() const = 0;
  /// Null for a law without an eigensystem.
  virtual std::unique_ptr<Waves> make_waves(const Line& line) const = 0;

  /// Reads a time level on any grid, and waits.
  virtual Inspection inspect(Rows state) const = 0;

 private:
  Problem problem_;
  Space space_;
};

struct Equation {
  EquationInfo info;
  std::function<std::unique_ptr<Model>(const Problem&, const Space&)> make_model;
  std::function<std::unique_ptr<Census>(const std::vector<const Problem*>&, const Space&)> make_census;
  /// Compares the law's members with each other at one state. Returns what disagrees; empty if nothing does.
  std::function<std::string(const Parameters&, const std::vector<double>& state)> check;
};

std::vector<Equation> built_in_equations(int dimensions = 1);

}  // namespace chronoflux
