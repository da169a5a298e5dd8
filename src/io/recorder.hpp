#pragma once

#include <chrono>
#include <optional>
#include <vector>

#include "driver/observer.hpp"
#include "io/frame_file.hpp"
#include "io/resume.hpp"

namespace chronoflux {

/// Stages a run's frames and checkpoints as it goes, and publishes its results at the end.
class Recorder : public Observer {
 public:
  /// Takes the folder, or throws. `listeners` are told where a resumed run starts.
  Recorder(const Case& run, const FolderOptions& options, std::vector<Observer*> listeners);
  ~Recorder() override;
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;

  const std::filesystem::path& folder() const { return folder_.path(); }
  bool fixes_epsilon() const { return start_ && start_->fixes_epsilon; }
  /// Where a resumed run starts; else null.
  const Checkpoint* checkpoint() const { return start_ ? &start_->checkpoint : nullptr; }

  void on_plan(const Plan& plan, std::int64_t kept_frames) override;
  void read_frame(std::int64_t index, double time, const LevelReader& state) override;
  void read_snapshot(const Snapshot& snapshot, const LevelReader& state, bool last) override;

  /// Adds its own time to `result.seconds`, and returns the summary's path.
  std::filesystem::path finish(Result& result, int ranks);

 private:
  using Clock = std::chrono::steady_clock;

  bool is_finished_already(const Plan& plan, std::int64_t kept_frames) const;
  void announce_start() const;
  void save(const Snapshot& snapshot, const LevelReader& state);
  void mark_beginning();
  void stage_solution(const Result& result);

  Case run_;
  FolderOptions options_;
  std::vector<Observer*> listeners_;
  Clock::time_point started_ = Clock::now();
  Clock::time_point last_saved_ = started_;
  CaseIdentity identity_;
  ResultsFolder folder_;
  std::optional<ResumePoint> start_;
  std::vector<std::string> variables_;
  std::optional<FrameFile> frames_;
  std::int64_t saved_frames_ = 0;  ///< That the newest checkpoint counts.
  bool checkpoint_due_ = false;
  bool nothing_to_resume_ = false;
  bool finished_already_ = false;
};

}  // namespace chronoflux
