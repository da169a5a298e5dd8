#include "study/run_study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "case/text_file.hpp"
#include "io/file.hpp"
#include "io/folder_lock.hpp"
#include "parallel/communicator.hpp"
#include "planning/registry.hpp"
#include "study/records.hpp"
#include "study/table.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

/// A study's folder, with the rows and the status of each finished run.
class StudyFolder {
 public:
  StudyFolder(const Study& study, const FolderOptions& where)
      : study_(study),
        lock_(where),
        records_(study, path()),
        rows_(study.run_count()),
        statuses_(study.run_count()) {
    if (where.resume) {
      records_.refuse_surplus();
      for (std::size_t run = 0; run < rows_.size(); ++run) {
        if (const auto record = records_.load(run)) take(run, *record);
      }
    }
    const bool has_records = records_.any();
    const bool replaces = has_records ? !where.resume : is_present(table_file());
    if (replaces && !where.overwrite) {
      throw InputError(fmt::format("{} already holds a study's results; use {}--overwrite to replace them",
                                   file_label(path()), has_records ? "--resume to go on, or " : ""));
    }
    stale_ = replaces;
  }

  const std::filesystem::path& path() const { return lock_.folder(); }
  /// Empty for a run that is not finished.
  const Names& statuses() const { return statuses_; }

  void store(std::size_t run, const Result& result, int ranks) {
    if (std::exchange(stale_, false)) {
      remove_file(table_file());
      records_.remove_all();
    }
    take(run, records_.store(run, result, ranks));
  }

  void write_table() const {
    if (stale_ || !records_.any()) return;
    AtomicFile table(table_file());
    table.append(table_header(study_));
    for (const std::string& rows : rows_) table.append(rows);
    table.commit();
    sync_folder(path());
  }

 private:
  std::filesystem::path table_file() const { return path() / "study.csv"; }

  void take(std::size_t run, const Node& record) {
    rows_[run] = table_rows(study_, run, record);
    statuses_[run] = record.find("status")->text;
  }

  const Study& study_;
  FolderLock lock_;
  Records records_;
  Names rows_;
  Names statuses_;
  bool stale_ = false;  ///< Earlier results stay until there is a new one.
};

class StudyRunner {
 public:
  StudyRunner(const Study& study, const SolveOptions& options, StudyObserver& observer)
      : study_(study), options_(options), observer_(observer), world_(options.communicator) {}

  StudyResult run(const FolderOptions& where) {
    for (std::size_t run = 0; run < study_.run_count(); ++run) {
      if (stopped()) return result_;
      world_.on_root([&] { observer_.on_check(run); });
      plan_run(frameless_case(run), options_.communicator);
    }
    world_.on_root([&] { folder_.emplace(study_, where); });
    result_.folder = from_root([&] { return folder_->path().string(); });
    const Names kept = statuses();
    const auto pending = static_cast<std::size_t>(std::count(kept.begin(), kept.end(), ""));
    world_.on_root([&] { observer_.on_start(kept.size() - pending); });
    for (std::size_t run = 0; run < kept.size() && !stopped(); ++run) {
      if (kept[run].empty()) solve_run(run);
    }
    world_.on_root([&] { folder_->write_table(); });
    for (const std::string& status : statuses()) {
      if (!status.empty()) ++result_.statuses[status];
    }
    return result_;
  }

 private:
  /// A study stores no states, so none is recomputed.
  Case frameless_case(std::size_t run) const {
    Case description = study_.case_of(run);
    description.output.frames = 0;
    description.output.times.reset();
    return description;
  }

  void solve_run(std::size_t run) {
    world_.on_root([&] { observer_.on_run(run); });
    SolveOptions options = options_;
    options.returns_final_state = false;
    const Result result = solve(frameless_case(run), options);
    if (result.status == Status::interrupted) {
      result_.signal = result.signal;
      return;
    }
    world_.on_root([&] {
      folder_->store(run, result, world_.size());
      observer_.on_result(run, result);
    });
  }

  bool stopped() {
    if (result_.signal == 0) {
      result_.signal = static_cast<int>(world_.max(options_.stop_requested ? options_.stop_requested() : 0));
    }
    return result_.signal != 0;
  }

  std::string from_root(const std::function<std::string()>& make) const {
    std::string text = world_.is_root() ? make() : "";
    world_.broadcast(text);
    return text;
  }

  Names statuses() const {
    Names names(study_.run_count());
    for (std::size_t run = 0; run < names.size(); ++run) {
      names[run] = from_root([&] { return folder_->statuses()[run]; });
    }
    return names;
  }

  const Study& study_;
  const SolveOptions& options_;
  StudyObserver& observer_;
  Communicator world_;
  std::optional<StudyFolder> folder_;
  StudyResult result_;
};

}  // namespace

Study load_study(const std::filesystem::path& file, MPI_Comm communicator) {
  const Communicator world(communicator);
  return read_study(file, catalog(), [&](const std::filesystem::path& path) {
    std::string bytes;
    world.on_root([&] { bytes = read_document_bytes(path); });
    world.broadcast(bytes);
    return bytes;
  });
}

StudyResult run_study(const Study& study, const FolderOptions& where, const SolveOptions& options,
                      StudyObserver* observer) {
  StudyObserver nobody;
  return StudyRunner(study, options, observer != nullptr ? *observer : nobody).run(where);
}

}  // namespace chronoflux
