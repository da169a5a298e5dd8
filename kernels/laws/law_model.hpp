#pragma once

#include <algorithm>
#include <memory>

#include "kernels/characteristic/law_waves.hpp"
#include "kernels/laws/law_census.hpp"
#include "kernels/laws/self_check.hpp"
#include "kernels/laws/unit.hpp"
#include "kernels/plane/law_plane_stepper.hpp"
#include "kernels/stepping/advance_kernel.hpp"
#include "kernels/terms/bed.hpp"

namespace chronoflux {

/// How cases and results refer to a law.
struct LawNames {
  std::string name;
  std::vector<std::string> conserved;
  std::vector<ParameterInfo> parameters{};  ///< Passed to the law's constructor, if it takes `Parameters`.
  std::vector<std::string> primitive{};     ///< With `from_primitive`.
};

template <class Law>
StateOf<Law> gather_state(const double* values) {
  StateOf<Law> state{};
  std::copy_n(values, Law::components, state.values);
  return state;
}

template <class Law>
class LawModel final : public Model {
 public:
  LawModel(const Problem& problem, const Space& space, std::string name)
      : Model(problem, space),
        name_(std::move(name)),
        law_(make_law<Law>(problem.parameters)),
        census_({&this->problem()}, space) {
    if (bytes_of(space.precision()) != sizeof(RealOf<Law>))
      throw std::invalid_argument("the law " + name_ + " is not compiled for this precision");
  }

  std::unique_ptr<Stepper> make_stepper(const StepperSettings& settings,
                                        const std::vector<Problem>& others) const override {
    if constexpr (is_planar<Law>) {
      if (!others.empty()) throw std::invalid_argument("a plane's stepper takes one problem");
      return std::make_unique<LawPlaneStepper<Law>>(*this, settings, name_);
    } else {
      if (is_plain()) return std::make_unique<LawStepper<Plain>>(*this, others, settings, name_);
      return std::make_unique<LawStepper<Law>>(*this, others, settings, name_);
    }
  }

  StepKernelFacts step_kernel() const override {
    if constexpr (is_planar<Law>) {
      return step_kernel_facts<Law, StageKernel<Law>>(problem());
    } else {
      return is_plain() ? step_kernel_facts<Plain>(problem()) : step_kernel_facts<Law>(problem());
    }
  }

  std::unique_ptr<Waves> make_waves([[maybe_unused]] const Line& line) const override {
    if constexpr (has_eigensystem<Law> && !is_planar<Law>) {
      return std::make_unique<LawWaves<Law>>(law_, line, space());
    } else {
      return nullptr;
    }
  }

  Inspection inspect(Rows state) const override { return census_.inspect(state).front(); }

 private:
  /// On a CPU, a branch between loops costs nothing.
  using Plain = std::conditional_t<on_host || std::is_final_v<Law>, Law, Bare<Law>>;

  bool is_plain() const { return !problem().is_forced() && !TermsOf<Law>(problem()).any_is_active(); }

  std::string name_;
  Law law_;
  LawCensus<Law> census_;
};

template <class Law>
EquationInfo describe_law(const LawNames& names) {
  EquationInfo info;
  info.name = names.name;
  info.conserved = names.conserved;
  info.primitive = has_from_primitive<Law> ? names.primitive : names.conserved;
  if (info.conserved.size() != Law::components || info.primitive.size() != Law::components) {
    throw std::invalid_argument("the law " + names.name + " needs one name for each of its " +
                                std::to_string(Law::components) + " components");
  }
  info.parameters = names.parameters;
  info.fluxes = Fluxes::describe<Law>();
  info.has_eigensystem = has_eigensystem<Law>;
  info.dimensions = is_planar<Law> ? 2 : 1;
  info.turns = turns<Law>;
  info.has_walls = has_reflect<Law>;
  TermsOf<Law>::describe(info);
  if constexpr (has_partial_drives<Law>) info.partial_drives = Law::partial_drives();
  info.driven_state = [](const Parameters& parameters, VariableSet part, const double* values,
                         const double* cell, int inward, double* state) {
    const StateOf<Law> inner = gather_state<Law>(cell);
    StateOf<Law> wanted = gather_state<Law>(values);
    if (part.members != 0)
      wanted = wanted_state(make_law<Law>(parameters), part, wanted, inner, inner, inward);
    std::copy_n(wanted.values, Law::components, state);
  };
  info.fastest_wave = [](const Parameters& parameters, const double* conserved) {
    const Law law = make_law<Law>(parameters);
    const StateOf<Law> state = gather_state<Law>(conserved);
    return larger(speed_along(law, state, 0), speed_along(law, state, 1));
  };
  info.to_conserved = [](const Parameters& parameters, const double* primitive, double* conserved) {
    StateOf<Law> state = gather_state<Law>(primitive);
    if constexpr (has_from_primitive<Law>) state = make_law<Law>(parameters).from_primitive(state);
    std::copy_n(state.values, Law::components, conserved);
    static_cast<void>(parameters);
  };
  info.defect = [](const Parameters& parameters, const double* conserved) -> std::string {
    const Law law = make_law<Law>(parameters);
    const StateOf<Law> state = gather_state<Law>(conserved);
    if constexpr (has_defect<Law>) {
      const char* const defect = law.defect(state);
      if (defect != nullptr) return defect;
    }
    // Such a law's guards are for the kernels' units, and this state is in the case's.
    if (has_defect<Law> && has_units<Law>) return "";
    return is_physical(law, state) ? "" : "the state is not physical";
  };
  if constexpr (has_units<Law>) info.adopt_units = Law::adopt_units;
  return info;
}

/// Instantiates all kernels for a law. One in floats gives only its kernels; the rest is left to doubles.
template <class Law>
Equation make_equation(const LawNames& names) {
  static_assert(has_components<Law>, "chronoflux: the law needs `static constexpr int components`");
  static_assert(!has_components<Law> || has_flux<Law>,
                "chronoflux: the law needs `State<components> flux(const State<components>&) const`");
  static_assert(!is_planar<Law> || has_max_speed<Law>,
                "chronoflux: the law needs `double max_speed(const State<components>&, UnitNormal) const`");
  static_assert(!has_components<Law> || is_planar<Law> || has_max_speed<Law>,
                "chronoflux: the law needs `double max_speed(const State<components>&) const`");
  static_assert(std::is_trivially_copyable_v<Law>,
                "chronoflux: the law must be trivially copyable, to reach a GPU");
  Equation equation;
  if constexpr (has_flux<Law> && has_max_speed<Law> && std::is_trivially_copyable_v<Law>) {
    equation.make_model = [name = names.name](const Problem& problem,
                                              const Space& space) -> std::unique_ptr<Model> {
      return std::make_unique<LawModel<Law>>(problem, space, name);
    };
    equation.make_census = [](const std::vector<const Problem*>& problems,
                              const Space& space) -> std::unique_ptr<Census> {
      return std::make_unique<LawCensus<Law>>(problems, space);
    };
    if constexpr (!is_single<RealOf<Law>>) {
      equation.info = describe_law<Law>(names);
      equation.check = [](const Parameters& parameters, const std::vector<double>& state) {
        return check_law(make_law<Law>(parameters), gather_state<Law>(state.data()));
      };
    }
  }
  return equation;
}

}  // namespace chronoflux
