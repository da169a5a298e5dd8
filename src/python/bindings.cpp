// The thin layer under chronoflux.solve. What can be said in Python is in chronoflux/solver.py.

#include <mpi.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <atomic>
#include <csignal>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "case/initial_state.hpp"
#include "case/read_case.hpp"
#include "driver/solve.hpp"
#include "io/ensemble_in_folder.hpp"
#include "io/run_in_folder.hpp"
#include "io/summary.hpp"
#include "planning/registry.hpp"
#include "support/error.hpp"
#include "support/version.hpp"

namespace py = pybind11;

namespace chronoflux {
namespace {

using Values = std::vector<double>;
using Doubles = py::array_t<double, py::array::c_style | py::array::forcecast>;

Values to_values(const Doubles& array) { return {array.data(), array.data() + array.size()}; }

/// The array takes the values over, without a copy.
py::array_t<double> to_array(Values values) {
  auto owned = std::make_unique<Values>(std::move(values));
  const py::capsule owner(owned.get(), [](void* pointer) { delete static_cast<Values*>(pointer); });
  const Values* kept = owned.release();
  // Before 2.12, pybind11 reads a stride of 0 from NumPy 2's dtype, so it is given.
  return py::array_t<double>({kept->size()}, {sizeof(double)}, kept->data(), owner);
}

Values plane_values(const Case& run, const std::string& key, const Doubles& values) {
  const DomainSettings& domain = run.domain;
  if (values.ndim() == 1 && values.size() == domain.all_cells()) return to_values(values);
  if (values.ndim() == 2 && values.shape(0) == domain.cells_along_y && values.shape(1) == domain.cells)
    return to_values(values);
  throw InputError(run.source + ": " + key + ": the array must be shaped (y, x), which is (" +
                   std::to_string(domain.cells_along_y) + ", " + std::to_string(domain.cells) + ")");
}

void set_bed(Case& run, const Doubles& heights) {
  if (!run.domain.is_plane() && (heights.ndim() != 1 || heights.size() != run.domain.cells)) {
    throw InputError(run.source + ": equation.bed needs one number per cell, and domain.cells is " +
                     run.domain.cells_text());
  }
  run.equation.bed.clear();
  run.equation.bed_values =
      run.domain.is_plane() ? plane_values(run, "equation.bed", heights) : to_values(heights);
}

void set_values(Case& run, const std::string& name, const Doubles& values) {
  run.initial.formulas.erase(name);
  if (run.domain.is_plane()) {
    run.initial.values[name] = plane_values(run, "initial." + name, values);
    return;
  }
  (values.ndim() == 1 ? run.initial.values : run.initial.member_values)[name] = to_values(values);
  if (values.ndim() == 1) return;
  if (!run.ensemble) run.ensemble = EnsembleSettings{values.shape(0), 0, {}, {}};
  if (values.shape(0) != run.ensemble->members || values.shape(1) != run.domain.cells) {
    throw InputError(run.source + ": initial." + name +
                     ": the array must be shaped (member, cell), which is (" +
                     std::to_string(run.ensemble->members) + ", " + std::to_string(run.domain.cells) + ")");
  }
}

/// Replaces the initial data by its cell averages, so that the stored case runs again without the functions.
void average_functions(Case& run, const std::map<std::string, py::function>& functions) {
  std::map<std::string, Profile> profiles;
  for (const auto& entry : functions) {
    profiles[entry.first] = [&entry](const Values& x, const Values& y) {
      return to_values(
          (y.empty() ? entry.second(to_array(x)) : entry.second(to_array(x), to_array(y))).cast<Doubles>());
    };
  }
  if (run.ensemble) {
    // The other variables differ from member to member, so each function is averaged by itself.
    for (const auto& [name, profile] : profiles) {
      run.initial.formulas.erase(name);
      run.initial.values[name] =
          cell_averages(profile_sampler(profile, run.domain, run.source + ": initial." + name), run.domain,
                        all_cells_of(run.domain));
    }
    return;
  }
  const EquationInfo equation = equation_of(run).info;
  const Values state = initial_state(run, equation, profiles);
  run.initial = {};
  auto first = state.begin();
  for (const std::string& name : equation.conserved) {
    run.initial.values[name].assign(first, first + run.domain.all_cells());
    first += run.domain.all_cells();
  }
}

/// One solve. `run` works without the GIL, and another thread may call `stop` meanwhile.
class Job final : public Observer, public EnsembleObserver {
 public:
  Job(Case run, std::optional<MPI_Fint> communicator) : case_(std::move(run)), communicator_(communicator) {}

  void store(const std::string& folder, bool overwrite, bool resume) {
    where_ = FolderOptions{folder, overwrite, resume, false};
  }

  void stop() { signal_ = SIGINT; }

  void run() {
    SolveOptions options;
    options.observers = {this};
    options.stop_requested = [this] { return signal_.load(); };
    if (communicator_) {
      options.communicator = MPI_Comm_f2c(*communicator_);
      MPI_Comm_size(options.communicator, &ranks_);
    }
    if (case_.ensemble) {
      const EnsembleOptions shared{options.communicator, {this}, options.stop_requested, {}};
      if (where_) {
        ensemble_ = run_ensemble_in_folder(case_, *where_, shared);
      } else {
        ensemble_ = solve_ensemble(case_, shared);
      }
    } else if (where_) {
      result_ = run_in_folder(case_, *where_, options);
    } else {
      result_ = solve(case_, options);
    }
  }

  py::dict take_outcome() {
    py::dict outcome;
    outcome["summary"] = py::bytes(case_.ensemble ? summary_json(case_, ensemble_, ranks_)
                                                  : summary_json(case_, result_, ranks_));
    outcome["members"] = members_;
    outcome["notices"] = notices_;
    outcome["t"] = to_array(std::move(times_));
    outcome["frames"] = to_array(std::move(frames_));
    outcome["final"] = to_array(std::move(result_.final_state));
    outcome["error_x"] = to_array(std::move(result_.error_map.x));
    outcome["error_t"] = to_array(std::move(result_.error_map.t));
    outcome["error"] = to_array(std::move(result_.error_map.values));
    return outcome;
  }

  void on_plan(const Plan& plan, std::int64_t /*kept_frames*/) override {
    if (where_) return;
    times_.clear();
    frames_.clear();
    frames_.reserve(static_cast<std::size_t>(plan.frames) * plan.variables.size() * case_.domain.all_cells());
  }

  void on_plan(const EnsemblePlan& plan, const EnsembleTally& /*resumed*/) override {
    if (where_) return;
    times_ = plan.times;
    frames_.reserve(plan.members * plan.times.size() * plan.variables.size() * case_.domain.cells);
  }

  void on_members(const std::vector<MemberResult>& members, const EnsembleTally& /*tally*/) override {
    if (where_) return;
    for (const MemberResult& member : members) {
      frames_.insert(frames_.end(), member.frames.begin(), member.frames.end());
      result_.final_state.insert(result_.final_state.end(), member.final_state.begin(),
                                 member.final_state.end());
      members_.emplace_back(member.parameters, member.status_text(), member.steps, member.message);
    }
  }

  void on_notice(const std::string& text) override { notices_.push_back(text); }

  void read_snapshot(const Snapshot& /*snapshot*/, const LevelReader& /*state*/, bool /*last*/) override {}

  void read_frame(std::int64_t /*index*/, double time, const LevelReader& state) override {
    if (where_) return;  // The folder also has the frames from before a resume.
    times_.push_back(time);
    state.for_pieces({0, state.size()}, [&](std::int64_t /*first*/, const Values& piece) {
      frames_.insert(frames_.end(), piece.begin(), piece.end());
    });
  }

 private:
  Case case_;
  std::optional<MPI_Fint> communicator_;
  std::optional<FolderOptions> where_;
  std::atomic<int> signal_{0};
  int ranks_ = 1;
  Result result_;
  EnsembleResult ensemble_;
  std::vector<std::tuple<Values, std::string, std::int64_t, std::string>> members_;
  Values times_;
  Values frames_;
  std::vector<std::string> notices_;
};

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
void translate(std::exception_ptr thrown) {
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    // A message may quote a file name that is not UTF-8.
    const py::object message = py::bytes(error.what()).attr("decode")("utf-8", "replace");
    PyErr_SetObject(py::module_::import("chronoflux.errors").attr("InputError").ptr(), message.ptr());
  }
}

void define(py::module_& module) {
  using Overrides = std::vector<std::string>;
  py::register_local_exception_translator(translate);
  py::class_<Case>(module, "Case")
      .def_property_readonly("formulas", [](const Case& run) { return run.initial.formulas; })
      .def_property_readonly("is_plane", [](const Case& run) { return run.domain.is_plane(); })
      .def_property_readonly("has_bed", [](const Case& run) { return !run.equation.bed.empty(); })
      .def("set_bed", set_bed)
      .def("set_values", set_values)
      .def("average_functions", average_functions);
  py::class_<Job>(module, "Job")
      .def(py::init<Case, std::optional<MPI_Fint>>())
      .def("store", &Job::store)
      .def("stop", &Job::stop)
      .def("run", &Job::run, py::call_guard<py::gil_scoped_release>())
      .def("take_outcome", &Job::take_outcome);
  module.def("version", version);
  module.def("read_case", [](const std::string& file, const Overrides& overrides) {
    return read_case(file, overrides, catalog());
  });
  module.def("parse_case", [](const std::string& text, const Overrides& overrides) {
    return parse_case(text, "case", std::filesystem::current_path(), overrides, catalog());
  });
}

}  // namespace
}  // namespace chronoflux

PYBIND11_MODULE(_core, module) { chronoflux::define(module); }
