#include "cli/run_display.hpp"

#include <fmt/format.h>

#include <cmath>

#include "cli/plan_report.hpp"

namespace chronoflux::cli {

namespace {

std::string norm_text(double norm, int digits) {
  return std::isfinite(norm) ? fmt::format("{:.{}e}", norm, digits) : "not finite";
}

}  // namespace

void RunDisplay::warn_once(const Plan& plan) {
  for (const std::string& warning : plan.warnings) {
    if (warned_.insert(warning).second) console_.warning(warning);
  }
}

void RunDisplay::on_plan(const Plan& plan, std::int64_t /*kept_frames*/) {
  end_window();
  show_plan(console_, run_, plan);
  warn_once(plan);
  grid_ = plan.grid;
  start_step_ = -1;
  table_window_ = -1;
}

void RunDisplay::on_notice(const std::string& text) {
  end_window();
  console_.line("Note: " + text);
}

void RunDisplay::on_iterate(std::int64_t window, const Iterate& iterate) {
  const bool compares = run_.solver.compare_sequential;
  const auto row = [&](const std::string& number, const std::string& residual, const std::string& error) {
    console_.line(
        fmt::format("{:>11} {:>11}{}", number, residual, compares ? fmt::format(" {:>11}", error) : ""));
  };
  if (table_window_ < 0) {
    table_window_ = window;
    row("iteration", "residual", "error");
  }
  if (window == table_window_) {
    row(std::to_string(iterate.iteration), norm_text(iterate.residual, 3), norm_text(iterate.error, 3));
  } else {
    if (window_line_.empty()) window_line_ = fmt::format("  window {} residuals:", window + 1);
    window_line_ += " " + norm_text(iterate.residual, 1);
  }
  show_progress(fmt::format(", iteration {}", iterate.iteration + 1));
}

void RunDisplay::read_snapshot(const Snapshot& snapshot, const LevelReader& /*state*/, bool last) {
  end_window();
  step_ = snapshot.step;
  grid_ = snapshot.grid;
  if (start_step_ < 0) {
    start_step_ = step_;
    start_time_ = std::chrono::steady_clock::now();
  }
  if (!last) show_progress("");
}

void RunDisplay::end_window() {
  if (!window_line_.empty()) console_.line(window_line_);
  window_line_.clear();
}

void RunDisplay::show_progress(const std::string& detail) {
  const double share = static_cast<double>(step_) / static_cast<double>(grid_.steps);
  std::string text = fmt::format("{:3.0f}%  step {} of {}, t = {:.4g}{}", std::floor(100 * share), step_,
                                 grid_.steps, grid_.time(step_), detail);
  if (start_step_ >= 0 && step_ > start_step_) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_time_;
    const double to_go = static_cast<double>(grid_.steps - step_) / static_cast<double>(step_ - start_step_);
    text += fmt::format(", about {} left", duration_text(elapsed.count() * to_go));
  }
  console_.progress(text);
}

void RunDisplay::show_result(const Result& result) {
  end_window();
  warn_once(result.plan);
  std::string status = fmt::format("Status: {}", status_name(result.status));
  if (result.status == Status::converged) {
    status += fmt::format(" in {}{}", result.windows > 1 ? "at most " : "",
                          counted(result.iterations, "iteration"));
    status +=
        fmt::format("{}, for {}", result.windows > 1 ? " per window" : "", counted(result.chunks, "chunk"));
  }
  if (result.fallback_windows > 0) {
    status += fmt::format(", with sequential stepping in {} of {}", result.fallback_windows,
                          counted(result.windows, "window"));
  }
  if (result.status == Status::interrupted) status += fmt::format(" at step {} of {}", step_, grid_.steps);
  console_.line(status);
  if (!result.succeeded()) return;

  const auto seconds = [&](const char* phase) {
    return duration_text(result.seconds.count(phase) != 0 ? result.seconds.at(phase) : 0);
  };
  if (result.plan.is_adaptive) console_.line(fmt::format("Steps: {}", result.plan.grid.steps));
  console_.line(fmt::format("Peak CFL number: {:.3g}", result.peak_cfl));
  std::string errors;
  for (std::size_t k = 0; k < result.discretization_error.size(); ++k) {
    if (std::isfinite(result.discretization_error[k]))
      errors += fmt::format("{}{:.1e} in {}", errors.empty() ? "" : ", ", result.discretization_error[k],
                            result.plan.variables[k]);
  }
  if (!errors.empty()) console_.line("Estimated mean error of the scheme: " + errors);
  console_.line(fmt::format("Time: {} solving, {} in all", seconds("solve"), seconds("total")));
  console_.line("Cost: " + cost_text(result.work_ratio, result.critical_path_speedup));
}

}  // namespace chronoflux::cli
