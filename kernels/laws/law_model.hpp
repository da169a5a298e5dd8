#pragma once

#include <algorithm>
#include <memory>

#include "kernels/characteristic/law_waves.hpp"
#include "kernels/laws/self_check.hpp"
#include "kernels/laws/survey_kernel.hpp"
#include "kernels/stepping/advance_kernel.hpp"

namespace chronoflux {

/// How cases and results refer to a law.
struct LawNames {
  std::string name;
  std::vector<std::string> conserved;
  std::vector<ParameterInfo> parameters{};  ///< Passed to the law's constructor, if it takes `Parameters`.
  std::vector<std::string> primitive{};     ///< With `from_primitive`.
};

template <class Law>
Law make_law(const Parameters& parameters) {
  if constexpr (std::is_constructible_v<Law, const Parameters&>) {
    return Law(parameters);
  } else {
    return Law{};
  }
}

template <class Law>
StateOf<Law> gather_state(const double* first, std::size_t pitch = 1) {
  StateOf<Law> state{};
  for (int k = 0; k < Law::components; ++k) state[k] = first[k * pitch];
  return state;
}

template <class Law>
class LawModel final : public Model {
 public:
  LawModel(Problem problem, std::string name)
      : problem_(std::move(problem)), name_(std::move(name)), law_(make_law<Law>(problem_.parameters)) {}

  const Problem& problem() const override { return problem_; }

  std::unique_ptr<Stepper> make_stepper(const StepperSettings& settings) const override {
    return std::make_unique<LawStepper<Law>>(law_, problem_, settings, name_);
  }

  std::unique_ptr<Waves> make_waves() const override {
    if constexpr (has_eigensystem<Law>) {
      return std::make_unique<LawWaves<Law>>(law_, problem_.line());
    } else {
      return nullptr;
    }
  }

  double fastest_wave(const std::vector<double>& state) const override {
    const std::size_t cells = state.size() / Law::components;
    double fastest = 0;
    for (std::size_t i = 0; i < cells; ++i)
      fastest = larger(fastest, law_.max_speed(gather_state<Law>(&state[i], cells)));
    if constexpr (Law::components == 1) {
      const auto [low, high] = std::minmax_element(state.begin(), state.end());
      fastest = larger(fastest, face_speed(law_, {{*low}}, {{*high}}));
    }
    return fastest;
  }

  int first_bad_cell(const std::vector<double>& state) const override {
    const std::size_t cells = state.size() / Law::components;
    for (std::size_t i = 0; i < cells; ++i) {
      if (!is_physical(law_, gather_state<Law>(&state[i], cells))) return static_cast<int>(i);
    }
    return -1;
  }

  bool admit([[maybe_unused]] std::vector<double>& state) const override {
    bool moved = false;
    if constexpr (has_admitted<Law>) {
      const Field<Law::components> cells{state.data(), problem_.cells};
      for (int i = 0; i < problem_.cells; ++i) {
        const StateOf<Law> admitted = law_.admitted(cells(i), problem_.scale);
        for (int k = 0; k < Law::components; ++k) moved = moved || admitted[k] != cells(i)[k];
        cells.store(i, admitted);
      }
    }
    return moved;
  }

  Survey survey(Rows state) const override { return survey_state(law_, problem_, state); }

 private:
  Problem problem_;
  std::string name_;
  Law law_;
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
  info.has_walls = has_reflect<Law>;
  info.has_bed = has_bed<Law>;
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

/// Instantiates all kernels for a law.
template <class Law>
Equation make_equation(const LawNames& names) {
  static_assert(has_components<Law>, "chronoflux: the law needs `static constexpr int components`");
  static_assert(!has_components<Law> || has_flux<Law>,
                "chronoflux: the law needs `State<components> flux(const State<components>&) const`");
  static_assert(!has_components<Law> || has_max_speed<Law>,
                "chronoflux: the law needs `double max_speed(const State<components>&) const`");
  static_assert(std::is_trivially_copyable_v<Law>,
                "chronoflux: the law must be trivially copyable, to reach a GPU");
  if constexpr (has_flux<Law> && has_max_speed<Law> && std::is_trivially_copyable_v<Law>) {
    return {describe_law<Law>(names),
            [name = names.name](const Problem& problem) -> std::unique_ptr<Model> {
              return std::make_unique<LawModel<Law>>(problem, name);
            },
            [](const Parameters& parameters, const std::vector<double>& state) {
              return check_law(make_law<Law>(parameters), gather_state<Law>(state.data()));
            }};
  } else {
    return {};
  }
}

}  // namespace chronoflux
