#include "io/summary.hpp"

#include <nlohmann/json.hpp>

#include "case/names.hpp"
#include "case/read_case.hpp"
#include "kernels/interface/runtime.hpp"
#include "support/version.hpp"

namespace chronoflux {

namespace {

// It writes null for a number that is not finite.
using Json = nlohmann::ordered_json;

constexpr int summary_format = 1;
constexpr int ensemble_summary_format = 2;
constexpr int plane_summary_format = 3;

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json history(const Result& result) {
  Json list = Json::array();
  for (const Iterate& iterate : result.history) {
    list.push_back(
        {{"iteration", iterate.iteration}, {"residual", iterate.residual}, {"error", iterate.error}});
  }
  return list;
}

Json levels(const Plan& plan) {
  Json list = Json::array();
  for (const LevelSummary& level : plan.levels) {
    Json& entry = list.emplace_back();
    entry["steps"] = level.steps;
    entry["span"] = level.span;
    entry["cells"] = level.cells_along_y > 0 ? Json{level.cells, level.cells_along_y} : Json(level.cells);
    entry["cfl"] = level.cfl;
    entry["description"] = level.description;
  }
  return list;
}

Json by_variable(const Plan& plan, const std::vector<double>& values) {
  Json named;
  for (std::size_t variable = 0; variable < values.size(); ++variable)
    named[plan.variables.at(variable)] = values[variable];
  return named;
}

std::string with_provenance(Json& summary, const Case& run, int ranks) {
  const BackEnd machine = back_end();
  const auto& formulas = run.equation.formulas;
  Json& constants = summary["constants"] = run.equation.parameters;
  for (const auto& [name, value] : run.equation.parameters) {
    if (!constants.contains(name_along_y(name))) continue;
    const Json both{value, constants[name_along_y(name)]};
    constants[name] = both;
    constants.erase(name_along_y(name));
  }
  if (formulas.count("viscosity") > 0) constants.emplace("viscosity", run.equation.viscosity);
  if (formulas.count("gravity") + formulas.count(name_along_y("gravity")) > 0) {
    constants.emplace("gravity", run.domain.is_plane()
                                     ? Json{run.equation.gravity, run.equation.gravity_along_y}
                                     : Json(run.equation.gravity));
  }
  summary["case"] = Json::parse(case_to_json(run));
  summary["version"] = version();
  summary["commit"] = commit();
  summary["back_end"] = machine.name;
  summary["device"] = machine.device;
  summary["threads"] = machine.threads;
  summary["ranks"] = ranks;
  // A message may quote a file name that is not UTF-8.
  return summary.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace

std::string summary_json(const Case& run, const Result& result, int ranks) {
  const Plan& plan = result.plan;
  Json summary;
  summary["format"] = run.domain.is_plane() ? plane_summary_format : summary_format;
  summary["status"] = status_name(result.status);
  summary["message"] = text_or_null(result.message);
  summary["method"] = spelling(plan.method);
  summary["method_reason"] = text_or_null(plan.reason);
  summary["coarse_operator"] = text_or_null(plan.coarse_operator);
  summary["initial_guess"] = plan.method == Method::mgrit ? Json(spelling(plan.initial_guess)) : Json();
  summary["variables"] = plan.variables;
  summary["steps"] = plan.grid.steps;
  summary["step_size"] =
      plan.is_adaptive ? plan.grid.end / static_cast<double>(plan.grid.steps) : plan.grid.step_size();
  summary["adaptive"] = plan.is_adaptive;
  summary["frames"] = plan.frames;
  summary["peak_cfl"] = result.peak_cfl;
  summary["iterations"] = result.iterations;
  summary["chunks"] = result.chunks;
  summary["history"] = history(result);
  summary["window"] = plan.window;
  summary["windows"] = result.windows;
  summary["fallback_windows"] = result.fallback_windows;
  summary["restarts"] = result.restarts;
  summary["seconds"] = result.seconds;
  summary["work_ratio"] = result.work_ratio;
  summary["critical_path_speedup"] = result.critical_path_speedup;
  summary["levels"] = levels(plan);
  summary["drift"] = by_variable(plan, result.drift);
  summary["discretization_error"] = by_variable(plan, result.discretization_error);
  summary["warnings"] = plan.warnings;
  if (run.domain.is_plane()) summary["space_ranks"] = plan.space_ranks;
  return with_provenance(summary, run, ranks);
}

std::string summary_json(const Case& run, const EnsembleResult& result, int ranks) {
  Json summary;
  summary["format"] = ensemble_summary_format;
  summary["status"] = status_name(result.status);
  summary["message"] = text_or_null(result.message);
  summary["method"] = spelling(Method::sequential);
  summary["variables"] = result.plan.variables;
  summary["parameters"] = result.plan.parameters;
  summary["members"] = result.plan.members;
  summary["failed_members"] = result.tally.failed;
  summary["group"] = result.plan.group;
  summary["steps"] = result.tally.steps;
  summary["frames"] = result.plan.times.size();
  summary["peak_cfl"] = result.tally.peak_cfl;
  summary["iterations"] = 0;
  summary["history"] = Json::array();
  summary["seconds"] = result.seconds;
  summary["warnings"] = result.warnings;
  return with_provenance(summary, run, ranks);
}

}  // namespace chronoflux
