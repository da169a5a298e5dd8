#include "io/ensemble_in_folder.hpp"

#include <memory>

#include "io/ensemble_files.hpp"
#include "io/resume.hpp"
#include "io/summary.hpp"
#include "parallel/communicator.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

/// Stores each group as it comes, and then a checkpoint that counts it.
class EnsembleRecorder final : public EnsembleObserver {
 public:
  EnsembleRecorder(const Case& run, const FolderOptions& options) : run_(run), folder_(options) {
    progress_.identity = identify(run);
    if (is_present(folder_.published(result_files::members)) && !folder_.holds(result_files::members)) {
      throw InputError(
          folder_.published(result_files::members).string() +
          " is not an ensemble's, and stands where a result must go; move it, or choose another folder");
    }
    look_for_progress(folder_, options, [&](bool published) {
      const auto file =
          published ? folder_.published(result_files::checkpoint) : folder_.staged(result_files::checkpoint);
      EnsembleCheckpoint found = read_ensemble_checkpoint(file);
      if (!is_same_case(found.identity, progress_.identity, file, options.overwrite)) return;
      if (!published) EnsembleFiles::require_whole(folder_, found.streams);
      is_finished_already_ = published;
      progress_.tally = std::move(found.tally);
      progress_.streams = std::move(found.streams);
    });
  }

  const EnsembleTally& tally() const { return progress_.tally; }
  const std::filesystem::path& folder() const { return folder_.path(); }

  void on_plan(const EnsemblePlan& plan, const EnsembleTally& /*resumed*/) override {
    if (is_finished_already_) return;
    if (progress_.streams.empty()) folder_.drop_progress();
    folder_.drop_report();
    plan_ = plan;
    files_ = std::make_unique<EnsembleFiles>(folder_, run_, plan_, progress_.streams);
  }

  void on_members(const std::vector<MemberResult>& members, const EnsembleTally& tally) override {
    files_->append(members, progress_.tally.finished);
    progress_.tally = tally;
    progress_.streams = files_->streams();
    write_checkpoint(folder_.staged(result_files::checkpoint), progress_);
  }

  void finish(const EnsembleResult& result, int ranks) const {
    if (is_finished_already_) return;
    write_whole(folder_.staged(result_files::summary), summary_json(run_, result, ranks));
    if (result.status == Status::interrupted) return;
    folder_.publish({result_files::summary, result_files::final_state, result_files::members,
                     result_files::solution, result_files::checkpoint});
  }

 private:
  const Case& run_;
  ResultsFolder folder_;
  EnsembleCheckpoint progress_;
  bool is_finished_already_ = false;
  EnsemblePlan plan_;
  std::unique_ptr<EnsembleFiles> files_;
};

}  // namespace

StoredEnsemble run_ensemble_in_folder(const Case& run, const FolderOptions& where, EnsembleOptions options) {
  const Communicator ranks(options.communicator);
  std::unique_ptr<EnsembleRecorder> recorder;
  ranks.on_root([&] {
    recorder = std::make_unique<EnsembleRecorder>(run, where);
    options.observers.insert(options.observers.begin(), recorder.get());
    options.resume = recorder->tally();
  });
  StoredEnsemble result{solve_ensemble(run, options), {}};
  std::string folder;
  ranks.on_root([&] {
    folder = recorder->folder().string();
    recorder->finish(result, ranks.size());
    recorder.reset();  // No rank returns while the folder is locked.
  });
  ranks.broadcast(folder);
  result.folder = folder;
  return result;
}

}  // namespace chronoflux
