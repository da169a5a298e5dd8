#pragma once

#include <chrono>
#include <set>
#include <string>

#include "cli/console.hpp"
#include "driver/observer.hpp"

namespace chronoflux::cli {

/// Shows a run as it goes: the plan, every residual, and progress.
class RunDisplay : public Observer {
 public:
  RunDisplay(Console& console, const Case& run) : console_(console), run_(run) {}

  void on_plan(const Plan& plan, std::int64_t kept_frames) override;
  void on_notice(const std::string& text) override;
  void on_iterate(std::int64_t window, const Iterate& iterate) override;
  void read_frame(std::int64_t /*index*/, double /*time*/, const LevelReader& /*state*/) override {}
  void read_snapshot(const Snapshot& snapshot, const LevelReader& state, bool last) override;

  void show_result(const Result& result);

 private:
  void warn_once(const Plan& plan);
  void end_window();
  void show_progress(const std::string& detail);

  Console& console_;
  const Case& run_;
  std::set<std::string> warned_;
  TimeGrid grid_;
  std::int64_t step_ = 0;
  std::int64_t start_step_ = -1;
  std::chrono::steady_clock::time_point start_time_;
  std::int64_t table_window_ = -1;  ///< The first window gets a table, and each later one a line.
  std::string window_line_;
};

}  // namespace chronoflux::cli
