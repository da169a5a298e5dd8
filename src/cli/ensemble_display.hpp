#pragma once

#include <chrono>

#include "cli/console.hpp"
#include "ensemble/ensemble.hpp"

namespace chronoflux::cli {

void show_plan(Console& console, const Case& run, const EnsemblePlan& plan);

/// Prints an ensemble as it goes.
class EnsembleDisplay final : public EnsembleObserver {
 public:
  EnsembleDisplay(Console& console, const Case& run) : console_(console), run_(run) {}

  void on_plan(const EnsemblePlan& plan, const EnsembleTally& resumed) override;
  void on_members(const std::vector<MemberResult>& members, const EnsembleTally& tally) override;
  void show_result(const EnsembleResult& result);

 private:
  Console& console_;
  const Case& run_;
  std::int64_t members_ = 0;
  std::int64_t resumed_ = 0;
  std::chrono::steady_clock::time_point start_;
};

}  // namespace chronoflux::cli
