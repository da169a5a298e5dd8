#include "io/recorder.hpp"

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

#include "io/final_files.hpp"
#include "io/summary.hpp"

namespace chronoflux {

namespace files = result_files;

namespace {

double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

Recorder::Recorder(const Case& run, const FolderOptions& options, std::vector<Observer*> listeners)
    : run_(run),
      options_(options),
      listeners_(std::move(listeners)),
      identity_(identify(run)),
      folder_(options),
      start_(find_start(folder_, options, run, identity_)),
      saved_frames_(start_ ? start_->checkpoint.snapshot.frames : 0) {
  if (!fixes_epsilon()) return;
  fix_automatic_epsilon(run_);
  identity_ = identify(run_);
}

Recorder::~Recorder() {
  // After an error, the mark of a run that has only begun would just stand in the next attempt's way.
  std::error_code ignored;
  if (nothing_to_resume_) std::filesystem::remove(folder_.staged(files::checkpoint), ignored);
}

bool Recorder::is_finished_already(const Plan& plan, std::int64_t kept_frames) const {
  return start_ && start_->published && plan.grid.steps == start_->checkpoint.snapshot.step &&
         plan.grid.end == start_->checkpoint.snapshot.grid.end && kept_frames == plan.frames &&
         folder_.holds(files::summary) && folder_.holds(files::final_state) && folder_.holds(files::xdmf);
}

void Recorder::announce_start() const {
  std::string text = "there is no progress to resume, so the run starts from the beginning";
  if (finished_already_) {
    text = "this run has finished already, and its results stay as they are";
  } else if (start_) {
    const Snapshot& snapshot = start_->checkpoint.snapshot;
    text =
        fmt::format("resuming from step {} (t = {:.6g})", snapshot.step, snapshot.grid.time(snapshot.step));
  }
  for (Observer* listener : listeners_) listener->on_notice(text);
}

// At every point in here, the checkpoint that a resume would take counts only frames that are stored.
void Recorder::on_plan(const Plan& plan, std::int64_t kept_frames) {
  const bool first = !frames_;
  const std::filesystem::path path = folder_.staged(files::solution);
  variables_ = plan.variables;
  finished_already_ = first && is_finished_already(plan, kept_frames);
  if (first && options_.resume) announce_start();
  if (finished_already_) return;

  frames_.reset();
  if (!first && kept_frames == 0) {  // Free the space before it is claimed again.
    mark_beginning();
    remove_file(path);
  }
  frames_.emplace(path, run_.domain, variables_, plan.frames);
  if (kept_frames > 0) frames_->inherit(first ? start_.value().frames_file : path, kept_frames);

  if (first && kept_frames == 0) {
    mark_beginning();
  } else if (kept_frames < saved_frames_) {
    remove_file(folder_.staged(files::checkpoint));
    saved_frames_ = kept_frames;
    checkpoint_due_ = true;
  }
  frames_->commit();
  folder_.drop_report();
}

void Recorder::read_frame(std::int64_t index, double time, const LevelReader& state) {
  if (!frames_ || index != static_cast<std::int64_t>(frames_->times().size())) {
    throw std::logic_error("the solver delivered a frame out of order");
  }
  frames_->append(time, state);
}

void Recorder::read_snapshot(const Snapshot& snapshot, const LevelReader& state, bool last) {
  checkpoint_due_ = checkpoint_due_ || last || seconds_since(last_saved_) >= run_.output.checkpoint_seconds;
  if (finished_already_ || !checkpoint_due_) return;
  if (!frames_ || snapshot.frames != static_cast<std::int64_t>(frames_->times().size())) {
    throw std::logic_error("the solver's snapshot does not count the frames that it delivered");
  }
  frames_->sync();
  save(snapshot, state);
  if (snapshot.step == snapshot.grid.steps)
    write_final_csv(folder_.staged(files::final_state), run_.domain, variables_, state);
}

void Recorder::mark_beginning() {
  const std::vector<double> no_values;
  save({}, VectorReader(no_values));
}

void Recorder::save(const Snapshot& snapshot, const LevelReader& state) {
  const CheckpointLabel label{identity_, variables_, frames_ ? frames_->frames_checksum() : 0};
  write_checkpoint(folder_.staged(files::checkpoint), label, snapshot, state);
  nothing_to_resume_ = state.size() == 0;
  saved_frames_ = snapshot.frames;
  last_saved_ = Clock::now();
  checkpoint_due_ = false;
}

void Recorder::stage_solution(const Result& result) {
  if (!frames_ || static_cast<std::int64_t>(frames_->times().size()) != result.plan.frames ||
      saved_frames_ != result.plan.frames) {
    throw std::logic_error("the solver did not deliver the frames that it planned");
  }
  write_xdmf(folder_.staged(files::xdmf), files::solution, variables_, run_.domain, frames_->times());
}

std::filesystem::path Recorder::finish(Result& result, int ranks) {
  if (finished_already_) return folder_.published(files::summary);

  const Clock::time_point solved = Clock::now();
  std::vector<std::string> names{files::summary};
  if (result.succeeded()) {
    stage_solution(result);
    names.insert(names.end(), {files::final_state, files::solution, files::xdmf, files::checkpoint});
  }
  if (!result.error_map.values.empty()) {
    write_error_map(folder_.staged(files::error_map), result.error_map);
    names.emplace_back(files::error_map);
  }
  result.seconds["output"] += seconds_since(solved);
  result.seconds["total"] = seconds_since(started_);
  write_whole(folder_.staged(files::summary), summary_json(run_, result, ranks));

  // A solution gives way to another solution, or to the failure of a run that was told to replace it.
  const bool interrupted = result.status == Status::interrupted;
  const bool holds_solution =
      folder_.holds(files::final_state) || folder_.holds(files::solution) || folder_.holds(files::checkpoint);
  const bool replaces =
      result.succeeded() || !holds_solution || (!interrupted && options_.overwrite && !options_.resume);
  nothing_to_resume_ = false;
  if (replaces) folder_.publish(names);
  if (!interrupted) folder_.drop_progress();
  return replaces ? folder_.published(files::summary) : folder_.staged(files::summary);
}

}  // namespace chronoflux
