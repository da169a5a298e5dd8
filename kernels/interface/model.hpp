#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "kernels/interface/equation_info.hpp"
#include "kernels/interface/stepper.hpp"
#include "kernels/interface/survey.hpp"
#include "kernels/interface/waves.hpp"

namespace chronoflux {

enum class Side { left, right };

/// A conservation law's constants and its domain, in the kernels' units.
struct Problem {
  Parameters parameters;
  int components = 1;
  int cells = 0;
  double length = 1;
  Boundary left = Boundary::periodic;
  Boundary right = Boundary::periodic;
  std::vector<double> left_edge;  ///< The initial edge states, which inflow boundaries hold.
  std::vector<double> right_edge;
  std::vector<double> bed;  ///< Cell averages; empty for none.
  Units units;
  Units scale;              ///< The largest first variable and the fastest wave at the start, in those units.
  bool has_units = false;   ///< False for a law that stays in the case's units.
  bool has_traces = false;  ///< `Model::admit` changed the initial state.
  Survey survey;

  std::int64_t width() const { return std::int64_t{components} * cells; }
  double cell_width() const { return length / cells; }
  /// Repeating the edge cell would let a sloping bed feed or drain the domain without end. There, an outflow
  /// end faces water that stays as the edge cell was at first.
  bool faces_far_field(Side side) const;
  /// The initial state of an end, for a grid of any size: over a bed, at the same level.
  std::vector<double> edge_state(Side side, int grid_cells) const;
  /// No error enters from a far field, just as at an inflow.
  Line line() const {
    return {components, cells, faces_far_field(Side::left) ? Boundary::inflow : left,
            faces_far_field(Side::right) ? Boundary::inflow : right};
  }
};

/// The kernels of one problem, with the type of its law erased.
class Model {
 public:
  virtual ~Model() = default;
  virtual const Problem& problem() const = 0;
  virtual std::unique_ptr<Stepper> make_stepper(const StepperSettings& settings) const = 0;
  /// What `make_stepper` allocates.
  std::int64_t stepper_bytes(const StepperSettings& settings) const;
  /// How many teams share a step when a batch has one chunk.
  int teams_per_step(const StepperSettings& settings) const;
  /// Null for a law without an eigensystem.
  virtual std::unique_ptr<Waves> make_waves() const = 0;

  /// These read a time level on the host, on any grid. For a scalar law the speed bounds the whole range of
  /// values, and so all later times.
  virtual double fastest_wave(const std::vector<double>& state) const = 0;
  /// The first cell that is not finite or not physical; -1 if there is none.
  virtual int first_bad_cell(const std::vector<double>& state) const = 0;
  /// Moves states from the edge of what is physical, such as a vacuum, just inside it. True if any moved.
  virtual bool admit(std::vector<double>& state) const = 0;
  /// Reads a time level in the kernels' memory.
  virtual Survey survey(Rows state) const = 0;
};

struct Equation {
  EquationInfo info;
  std::function<std::unique_ptr<Model>(const Problem&)> make_model;
  /// Compares the law's members with each other at one state. Returns what disagrees; empty if nothing does.
  std::function<std::string(const Parameters&, const std::vector<double>& state)> check;
};

std::vector<Equation> built_in_equations();

/// Cell averages of one time level on another grid, piecewise constant and so within the original's range.
std::vector<double> average_onto(const std::vector<double>& state, int components, int cells);

}  // namespace chronoflux
