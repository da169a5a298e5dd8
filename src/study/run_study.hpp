#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <string>

#include "driver/solve.hpp"
#include "io/run_in_folder.hpp"
#include "study/study.hpp"

namespace chronoflux {

/// Hears about a study, on rank 0 alone. Runs count from 0.
class StudyObserver {
 public:
  virtual ~StudyObserver() = default;

  virtual void on_check(std::size_t /*run*/) {}
  /// Every run is valid, and an earlier start has finished `kept_runs` of them.
  virtual void on_start(std::size_t /*kept_runs*/) {}
  virtual void on_run(std::size_t /*run*/) {}
  virtual void on_result(std::size_t /*run*/, const Result& /*result*/) {}
};

/// The same on every rank.
struct StudyResult {
  std::filesystem::path folder;                 ///< Empty if the study was interrupted before it had one.
  std::map<std::string, std::size_t> statuses;  ///< How many finished runs have each status.
  int signal = 0;                               ///< What `stop_requested` returned, if it ended the study.
};

/// `read_study` for all ranks, of which rank 0 alone reads the files. Collective.
Study load_study(const std::filesystem::path& file, MPI_Comm communicator = MPI_COMM_NULL);

/// Plans every run, then solves one after another with `options`, and writes study.csv and runs/ as
/// docs/studies.md describes. A run that finds no solution is a result. Collective; rank 0 alone writes.
/// Throws InputError if a run or the folder is refused, and std::runtime_error if a file cannot be written.
StudyResult run_study(const Study& study, const FolderOptions& where, const SolveOptions& options = {},
                      StudyObserver* observer = nullptr);

}  // namespace chronoflux
