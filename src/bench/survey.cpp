#include "bench/survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <nlohmann/json.hpp>

#include "bench/workloads.hpp"
#include "driver/solve.hpp"
#include "kernels/interface/peak_rates.hpp"
#include "kernels/interface/runtime.hpp"
#include "support/error.hpp"

namespace chronoflux::bench {
namespace {

using Json = nlohmann::json;

struct Interrupted {};

/// The shortest of several runs, since whatever else the machine does can only add to it.
double shortest_seconds(const std::function<void()>& work) {
  using Clock = std::chrono::steady_clock;
  constexpr int fewest_runs = 3;
  const auto deadline = Clock::now() + std::chrono::milliseconds(40);
  auto shortest = Clock::duration::max();
  for (int run = 0; run < fewest_runs || Clock::now() < deadline; ++run) {
    const auto start = Clock::now();
    work();
    shortest = std::min(shortest, Clock::now() - start);
  }
  return std::chrono::duration<double>(shortest).count();
}

class Survey {
 public:
  Survey(const SurveyOptions& options, const Communicator& world) : options_(options), world_(world) {}

  Json peak() {
    options_.print("Peak rates of one rank, in operations on doubles per second");
    Json rates;
    const auto measure = [&](const char* name, Operation operation, int repeats) {
      double count = 0;
      const double seconds = shortest_seconds([&] { count = run_peak_kernel(operation, repeats); });
      rates[name] = count / seconds;
      options_.print(fmt::format("  {:<14}{:10.3g}", name, count / seconds));
    };
    world_.on_root([&] {
      measure("multiply_add", Operation::multiply_add, 2000);
      measure("division", Operation::division, 100);
      measure("square_root", Operation::square_root, 100);
    });
    return rates;
  }

  Json schemes() { return summarised("all schemes", stepping("Each scheme", every_scheme())); }
  Json sizes() { return summarised("all sizes", stepping("Each size", every_size())); }

  Json cycles() {
    constexpr int extra_cycles = 2;
    options_.print("One five-level V-cycle (512 cells, 8192 steps), in sequential runs");
    Json rows;
    for (const char* equation : {"burgers", "euler"}) {
      // The difference between two runs leaves out the guess and the first touch of the memory.
      const Result few = timed(v_cycles(equation, 1).mgrit);
      const Result stepped = timed(v_cycles(equation, 1).sequential);
      const Result many = timed(v_cycles(equation, 1 + extra_cycles).mgrit);
      const double seconds = (many.seconds.at("solve") - few.seconds.at("solve")) / extra_cycles;
      const double sequential = stepped.seconds.at("solve");
      const double work = (many.work_ratio - few.work_ratio) / extra_cycles;
      rows.push_back({{"equation", equation},
                      {"seconds", seconds},
                      {"sequential_seconds", sequential},
                      {"work_ratio", work}});
      options_.print(fmt::format("  {:<14} takes {:.2f} ({:.3g} s), and has the steps of {:.2f}", equation,
                                 seconds / sequential, seconds, work));
    }
    return rows;
  }

  Json solves() {
    options_.print(
        "Whole solves with 100 frames, to the scheme's own error at CFL 0.8: MGRIT beside sequential "
        "stepping");
    Json rows;
    for (const std::string& equation : paper_equations) {
      const int on_a_gpu = equation == "burgers" ? 2048 : 1024;
      const int cells = options_.cells > 0 ? options_.cells : (back_end().device_bytes > 0 ? on_a_gpu : 512);
      const SolvePair pair = characteristic_solve(equation, cells);
      const Result stepped = quickest(pair.sequential);
      const double sequential = stepped.seconds.at("total");
      const Result result = quickest(pair.mgrit);
      const double seconds = result.seconds.at("total");
      const auto speedup = [&](const char* phase) {
        return result.succeeded() ? Json(stepped.seconds.at(phase) / result.seconds.at(phase)) : Json();
      };
      rows.push_back({{"equation", equation},
                      {"cells", cells},
                      {"steps", result.plan.grid.steps},
                      {"status", status_name(result.status)},
                      {"iterations", result.iterations},
                      {"seconds", result.seconds},
                      {"tolerance", "discretization"},
                      {"sequential_seconds", stepped.seconds.at("solve")},
                      {"speedup", speedup("solve")},
                      {"sequential_total_seconds", sequential},
                      {"total_speedup", speedup("total")},
                      {"work_ratio", result.work_ratio},
                      {"critical_path_speedup", result.critical_path_speedup}});
      options_.print(
          fmt::format("  {:<14}{} cells, {:.3g} s against {:.3g} s: {}", equation, cells, seconds, sequential,
                      result.succeeded() ? fmt::format("a measured speed-up of {:.2f}, in {} iterations",
                                                       sequential / seconds, result.iterations)
                                         : result.message));
      std::string shares;
      for (const char* phase :
           {"setup", "guess", "relaxation", "restriction", "coarse_solve", "residual", "output"}) {
        const auto found = result.seconds.find(phase);
        if (found != result.seconds.end())
          shares += fmt::format("  {} {:.0f}%", phase, 100 * found->second / seconds);
      }
      detail(fmt::format("{:<14}{}", "", shares));
    }
    return rows;
  }

  Json messages() {
    if (world_.size() < 2) return nullptr;
    constexpr int round_trips = 200;
    constexpr std::size_t long_message = 1 << 16;
    const auto one_way_seconds = [&](std::size_t count) {
      std::vector<double> values(count);
      const int last = world_.size() - 1;
      world_.max(0);
      const auto start = std::chrono::steady_clock::now();
      for (int trip = 0; trip < round_trips; ++trip) {
        if (world_.is_root()) world_.send(values, last);
        if (world_.is_root() || world_.rank() == last) world_.receive(values, last - world_.rank());
        if (world_.rank() == last) world_.send(values, 0);
      }
      return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() /
             (2 * round_trips);
    };
    one_way_seconds(long_message);
    const double latency = one_way_seconds(1);
    const double bandwidth = long_message * sizeof(double) / one_way_seconds(long_message);
    options_.print(
        fmt::format("Messages between the first and last rank: {:.2g} s of latency, {:.2g} bytes per second",
                    latency, bandwidth));
    return {{"latency_seconds", latency}, {"bytes_per_second", bandwidth}};
  }

 private:
  void detail(const std::string& line) const {
    if (options_.tables) options_.print(line);
  }

  Json stepping(const std::string& title, const std::vector<SteppingShape>& shapes) {
    detail(fmt::format("{}, on one rank\n  {:<18}{:<7}{:<24}{:>8}{:>8}{:>14}{:>10}", title, "equation",
                       "order", "flux", "cells", "chunks", "cell-steps/s", "ns each"));
    Json rows;
    for (const SteppingShape& shape : shapes) {
      if (world_.max(options_.stop_requested()) > 0) throw Interrupted{};
      world_.on_root([&] {
        SteppingLoad load(shape);
        const double rate = load.cell_steps() / shortest_seconds([&] { load.run(); });
        rows.push_back({{"equation", shape.equation},
                        {"order", shape.order},
                        {"flux", shape.flux},
                        {"cells", shape.cells},
                        {"chunks", shape.chunks},
                        {"cell_steps_per_second", rate}});
        detail(fmt::format("  {:<18}{:<7}{:<24}{:>8}{:>8}{:>14.3g}{:>10.3g}", shape.equation, shape.order,
                           shape.flux, shape.cells, shape.chunks, rate, 1e9 / rate));
      });
    }
    return rows;
  }

  /// Says what a cell-step costs for each of the paper's equations, from the cheapest row to the dearest.
  Json summarised(const std::string& title, const Json& rows) const {
    if (options_.tables) return rows;
    options_.print(fmt::format("Nanoseconds a cell-step on one rank, over {} (--tables lists them)", title));
    for (const std::string& equation : paper_equations) {
      std::vector<double> costs;
      for (const Json& row : rows) {
        if (row["equation"] == equation) costs.push_back(1e9 / row["cell_steps_per_second"].get<double>());
      }
      if (costs.empty()) continue;
      const auto [least, most] = std::minmax_element(costs.begin(), costs.end());
      options_.print(fmt::format("  {:<14}{:.3g} to {:.3g}", equation, *least, *most));
    }
    return rows;
  }

  Result timed(const Case& run) {
    // With an observer, frames are computed and fetched, though not stored.
    Observer listener;
    SolveOptions options;
    options.observers = {&listener};
    options.communicator = world_.handle();
    options.stop_requested = options_.stop_requested;
    Result result = solve(run, options);
    if (result.status == Status::interrupted) throw Interrupted{};
    return result;
  }

  /// The first run of a process also loads the kernels.
  Result quickest(const Case& run) {
    Result first = timed(run);
    Result second = timed(run);
    return first.seconds.at("total") < second.seconds.at("total") ? first : second;
  }

  const SurveyOptions& options_;
  const Communicator& world_;
};

const std::vector<std::pair<std::string, Json (Survey::*)()>> all_parts{
    {"peak", &Survey::peak},     {"schemes", &Survey::schemes},   {"sizes", &Survey::sizes},
    {"cycles", &Survey::cycles}, {"messages", &Survey::messages}, {"solves", &Survey::solves}};

}  // namespace

std::vector<std::string> survey_parts() {
  std::vector<std::string> names;
  names.reserve(all_parts.size());
  for (const auto& part : all_parts) names.push_back(part.first);
  return names;
}

std::string survey(const SurveyOptions& options, const Communicator& world) {
  const auto among = [](const std::vector<std::string>& names, const std::string& name) {
    return std::find(names.begin(), names.end(), name) != names.end();
  };
  for (const std::string& part : options.parts) {
    if (among(survey_parts(), part)) continue;
    std::string known;
    for (const std::string& name : survey_parts()) known += (known.empty() ? "" : ", ") + name;
    throw InputError(fmt::format("--part: there is no part named '{}'; the parts are {}", part, known));
  }
  world.start_kernels();
  Json figures = build_facts();
  options.print(fmt::format("{} on {}; threads: {}, ranks: {}", back_end().name, back_end().device,
                            back_end().threads, world.size()));
  figures["format"] = 1;
  figures["threads"] = back_end().threads;
  figures["vector_width"] = back_end().vector_width;
  figures["ranks"] = world.size();
  Survey measurements(options, world);
  try {
    for (const auto& [name, measure] : all_parts) {
      if (options.parts.empty() || among(options.parts, name)) figures[name] = (measurements.*measure)();
    }
  } catch (const Interrupted&) {
    return {};
  }
  return figures.dump(2) + "\n";
}

}  // namespace chronoflux::bench
