#include "cli/ensemble_display.hpp"

#include <fmt/format.h>

#include "case/names.hpp"
#include "cli/plan_report.hpp"

namespace chronoflux::cli {

void show_plan(Console& console, const Case& run, const EnsemblePlan& plan) {
  console.line(fmt::format("Case: {} ({}, {}, to t = {:.6g})", run.source, run.equation.name,
                           counted(run.domain.cells, "cell"), run.time.end));
  console.line(fmt::format("Ensemble: {}, in groups of {}, by {}", counted(plan.members, "member"),
                           plan.group, describe(run.scheme)));
}

void EnsembleDisplay::on_plan(const EnsemblePlan& plan, const EnsembleTally& resumed) {
  show_plan(console_, run_, plan);
  members_ = plan.members;
  resumed_ = resumed.finished;
  start_ = std::chrono::steady_clock::now();
  if (resumed_ == members_) {
    console_.line("Note: all members have finished already");
  } else if (resumed_ > 0) {
    console_.line("Note: resuming after " + counted(resumed_, "member"));
  }
}

void EnsembleDisplay::on_members(const std::vector<MemberResult>& /*members*/, const EnsembleTally& tally) {
  if (tally.finished == members_) return;
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
  const double to_go =
      static_cast<double>(members_ - tally.finished) / static_cast<double>(tally.finished - resumed_);
  console_.progress(fmt::format("{:3}%  {} of {} members{}, about {} left", 100 * tally.finished / members_,
                                tally.finished, members_,
                                tally.failed > 0 ? fmt::format(" ({} failed)", tally.failed) : "",
                                duration_text(elapsed.count() * to_go)));
}

void EnsembleDisplay::show_result(const EnsembleResult& result) {
  for (const std::string& warning : result.warnings) console_.warning(warning);
  const EnsembleTally& tally = result.tally;
  console_.line(fmt::format("Status: {} of {} completed, in {} altogether", tally.finished - tally.failed,
                            counted(result.plan.members, "member"), counted(tally.steps, "step")));
  console_.line(fmt::format("Time: {} solving, {} in all", duration_text(result.seconds.at("solve")),
                            duration_text(result.seconds.at("total"))));
}

}  // namespace chronoflux::cli
